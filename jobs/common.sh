# shellcheck shell=bash
# What the job scripts share. They set UFLAB_JOBS to this folder first.

say() { printf 'uflab job: %s\n' "$*" >&2; }

# forget PATTERN unsets the variables whose whole names match an extended regular expression.
forget() {
  local name
  for name in $(compgen -e); do
    [[ ! $name =~ ^($1)$ ]] || unset "$name"
  done
}

# A job inherits the variables of the job or step that it was submitted from, and SLURM replaces
# only some. MPI would take the rest for its launcher's, and srun for options. Without them, a step
# gets what its job has.
forget_outer_job() {
  forget 'PMIX_(RANK|ID|NAMESPACE|HOSTNAME|VERSION|SECURITY_MODE|SYSTEM_TMPDIR)'
  forget 'PMIX_(SERVER|DSTORE|BFROP|GDS|PTL)_.*|PMI_(RANK|ID|SIZE|FD|PORT|JOBID)'
  forget '(OMPI|MV2)_COMM_WORLD_.*|OMPI_UNIVERSE_SIZE|PALS_RANKID|ALPS_APP_PE'
  forget 'SRUN_.*|SLURM_(STEP|SRUN|PMI|PTY|NTASKS|NPROCS|CPU_BIND|MEM_PER|TRES_PER|GPUS_PER).*'
  forget 'SLURM_(MEM|GPU|TRES)_BIND.*'
  forget 'SLURM_(CLUSTERS|EXPORT_ENV|GPUS|GRES|REMOTE_CWD|WORKING_DIR|STD(IN|OUT|ERR)MODE)'
}

# Reads site.sh, and sets UFLAB to the program.
load_site() {
  # Under --export=LIST, only the shell has a PATH.
  export PATH
  # shellcheck source=jobs/site.sh
  source "$UFLAB_JOBS/site.sh"
  if [[ -z ${UFLAB:-} ]]; then
    for UFLAB in "$UFLAB_JOBS/../build/uflab" "$UFLAB_JOBS/../../../bin/uflab" uflab; do
      [[ ! -x $UFLAB || -d $UFLAB ]] || break
    done
  fi
  command -v "$UFLAB" >/dev/null && return
  say "can't find the program $UFLAB; build it, or set UFLAB in $UFLAB_JOBS/site.sh"
  exit 2
}

# take_flag FLAG ARGUMENT... sets the array taken to the arguments FLAG and FLAG=VALUE, and the array
# kept to the others. What a value means is for the program to say.
take_flag() {
  local argument
  taken=() kept=()
  for argument in "${@:2}"; do
    if [[ ${argument%%=*} == "$1" ]]; then taken+=("$argument"); else kept+=("$argument"); fi
  done
}

# take_option OPTION ARGUMENT... does the same for an option whose value may be the next argument.
take_option() {
  local option=$1
  taken=() kept=()
  while shift && [[ $# -gt 0 ]]; do
    if [[ ${1%%=*} != "$option" ]]; then kept+=("$1") && continue; fi
    taken+=("$1")
    if [[ $1 == "$option" && $# -gt 1 ]]; then shift && taken+=("$1"); fi
  done
}

# field KEY prints the first value of KEY in the program's KEY=VALUE lines on standard input.
field() { sed -n "s/^$1=//p;T;q"; }
