# shellcheck shell=bash
# What the job scripts share. They set UFLAB_JOBS to this folder first.

export UFLAB_JOBS
# shellcheck source=jobs/site.sh
source "$UFLAB_JOBS/site.sh"

if [[ -z ${UFLAB:-} ]]; then
  for UFLAB in "$UFLAB_JOBS/../build/uflab" "$UFLAB_JOBS/../../../bin/uflab" uflab; do
    [[ ! -x $UFLAB ]] || break
  done
fi

say() { printf 'uflab job: %s\n' "$*" >&2; }

# read_plan CONFIG [run options] sets runs_done, runs_left and output.
# shellcheck disable=SC2034
read_plan() {
  local plan pattern=$'([0-9]+) done, ([0-9]+) to do\nOutput: (.*)$'
  plan=$("$UFLAB" run "$@" --dry-run) || return
  [[ $plan =~ $pattern ]] || return 1
  runs_done=${BASH_REMATCH[1]} runs_left=${BASH_REMATCH[2]} output=${BASH_REMATCH[3]}
}

# without_overwrite ARGUMENT... sets the array kept.
without_overwrite() {
  local argument
  kept=()
  for argument; do [[ $argument == --overwrite ]] || kept+=("$argument"); done
}
