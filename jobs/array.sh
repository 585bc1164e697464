#!/usr/bin/env bash
# Submits an experiment as a job array, and a job that then merges the shards and prints the table.
#   jobs/array.sh [sbatch options --] SHARDS CONFIG [run options]
# The same command again resumes. It prints the ids of the array and of the merging job.

UFLAB_JOBS=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=jobs/common.sh
source "$UFLAB_JOBS/common.sh"
# shellcheck source=jobs/shards.sh
source "$UFLAB_JOBS/shards.sh"
load_site
set -eo pipefail

# Some of sbatch's options suit only one of the two jobs.
array_options=() final_options=() directory=.
if [[ ${1:-} == -* ]]; then
  while [[ $# -gt 0 ]]; do
    option=$1
    shift
    case $option in
      -a | -D | -d | -M) option+=${1:-} && shift $(($# > 0)) ;;
      --array | --chdir | --dependency | --clusters) option+="=${1:-}" && shift $(($# > 0)) ;;
    esac
    case $option in
      --) break ;;
      -D*) directory=${option#-D} ;;
      --chdir=*) directory=${option#*=} ;;
      -a* | --array=* | -d* | --dependency=* | -M* | --clusters=* | -H | --hold | --exclusive*)
        array_options+=("$option") ;;
      -W | --wait) final_options+=("$option") ;;
      *) array_options+=("$option") final_options+=("$option") ;;
    esac
  done
fi
if [[ $# -lt 2 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: array.sh [sbatch options --] SHARDS CONFIG [run options]" >&2
  exit 2
fi
count=$1
shift

# The settings are passed as arguments, because --export can keep the environment from the jobs.
settings=("UFLAB_JOBS=$UFLAB_JOBS" "UFLAB=$(realpath --no-symlinks "$(command -v "$UFLAB")")"
  "UFLAB_LAUNCHER=$UFLAB_LAUNCHER" "UFLAB_SRUN_MPI=$UFLAB_SRUN_MPI")
[[ -z ${UFLAB_DATA:-} ]] || settings+=("UFLAB_DATA=$(realpath -m --no-symlinks "$UFLAB_DATA")")
[[ -z ${UFLAB_PYTHON:-} ]] || settings+=("UFLAB_PYTHON=$UFLAB_PYTHON")
export "${settings[@]}"
cd -- "$directory" || exit 2

read_plan "$@"
if ((dry_run)); then exec "$UFLAB" run "$@"; fi
take_option --redo "$@"
redo=("${taken[@]}")
take_flag --overwrite "${kept[@]}"
merge_options_for "$@"

# An earlier array's runs count as done, even if its merging job never ran.
take_over() {
  find_shards "$1"
  if ! has_ended "$1"; then
    if [[ ${#redo[@]} -gt 0 ]]; then
      say "the array in $1 may not have ended, and would bring the old runs back after --redo"
      exit 2
    fi
    say "the array in $1 may not have ended, so some runs may be done twice"
  elif [[ -f $1/overwrite && ${#shards[@]} -gt 0 ]]; then
    say "$1 has the runs of an --overwrite that never took place. They are left out"
  else
    [[ ${#shards[@]} == 0 ]] || "$UFLAB" merge -o "$output" "${merge_options[@]}" "${shards[@]}"
    remove_shards "$1"
  fi
}

shard_options=()
if ((!overwrite)); then
  for earlier in "$output.shards"/array-* "$output.shards"; do
    [[ ! -d $earlier ]] || take_over "$earlier"
  done
  # The shards only read the output, so its runs are relabelled or discarded before they start.
  if [[ -n $amends || ${#redo[@]} -gt 0 ]]; then
    "$UFLAB" run "$@" --max-seconds 0 || (($? == 75))
  fi
  shard_options=(--skip-done "$output")
fi

# submit SBATCH_ARGUMENT... sets id, cluster and status, which --wait makes the job's own.
submit() {
  local answer pattern='^[0-9]+(;.*)?$'
  status=0
  answer=$(sbatch --parsable "$@") || status=$?
  # A site's sbatch may print notices too.
  grep -Ev "$pattern|^$" <<<"$answer" >&2 || true
  IFS=';' read -r id cluster < <(grep -E "$pattern" <<<"$answer")
}

folder=$output.shards/array-$(date +%Y%m%d-%H%M%S)-$$
mkdir -p -- "$folder"
if ((overwrite)); then touch -- "$folder/overwrite"; fi
settings+=("UFLAB_SHARD_FOLDER=$folder")

forget 'SBATCH_(WAIT|ARRAY_INX)'
if ! submit --array="0-$((count - 1))" --output="${SBATCH_OUTPUT:-uflab-%A_%a.out}" "${array_options[@]}" \
  "$UFLAB_JOBS/run.sbatch" "${settings[@]}" "UFLAB_SHARDS=$count" "${kept[@]}" "${shard_options[@]}"; then
  remove_shards "$folder"
  say "nothing is submitted, and no run is lost"
  exit "$status"
fi
array=$id
on_cluster=(${cluster:+"--clusters=$cluster"})
echo "$array $cluster" >"$folder/job"

# afterok would wait for ever if a shard failed.
if ! submit "${final_options[@]}" "${on_cluster[@]}" --job-name="uflab-merge-$array" \
  --nodes=1 --ntasks=1 --ntasks-per-node=1 --dependency="afterany:$array" \
  "$UFLAB_JOBS/merge.sbatch" "${settings[@]}" "$output" "${kept[@]}"; then
  scancel "${on_cluster[@]}" "$array"
  say "the merging job is refused, so the array $array is cancelled. No run is lost"
  exit 1
fi
echo "$array $id"
say "the table will be in the log of job $id (by default uflab-$id.out), and the runs in $output"
exit "$status"
