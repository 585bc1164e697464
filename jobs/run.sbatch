#!/usr/bin/env bash
# Runs an experiment, a proof or a tuning with MPI and OpenMP. Before the time limit, and when it is
# preempted, it stops, saves and requeues itself.
#   sbatch [sbatch options] jobs/run.sbatch [UFLAB_SETTING=VALUE...] [run|prove|tune] ARGUMENT...
#
# There is no --ntasks here, because it would override the user's --nodes and --ntasks-per-node.
#SBATCH --job-name=uflab
#SBATCH --cpus-per-task=2
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@90
#SBATCH --requeue
#SBATCH --output=uflab-%j.out
#SBATCH --open-mode=append

# First of all: the warning can come at once, and would kill a shell that has no trap.
warned='' cancelled=''
trap 'warned=1' USR1 USR2 HUP XCPU
trap 'cancelled=1' TERM INT

unset UFLAB_SHARDS
while [[ ${1:-} =~ ^UFLAB[A-Z_]*= ]]; do export "${1?}" && shift; done
action=run
if [[ ${1:-} =~ ^(run|prove|tune)$ && ! -f $1 ]]; then action=$1 && shift; fi
if [[ $# == 0 || -z ${SLURM_JOB_ID:-} ]]; then
  echo "usage: sbatch [sbatch options] run.sbatch [run|prove|tune] ARGUMENT..." >&2
  exit 2
fi

# sbatch runs a copy of this script, so ask SLURM where the original is.
if [[ ! -f ${UFLAB_JOBS:-}/launch.sh ]]; then
  submitted=$(env -u SLURM_CLUSTERS scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p;T;q')
  submitted=${submitted%%.sbatch *}
  for UFLAB_JOBS in "${submitted%/*}" "$(dirname "$0")" "$SLURM_SUBMIT_DIR"{/jobs,}; do
    [[ ! -f $UFLAB_JOBS/launch.sh ]] || break
  done
fi
# shellcheck source=jobs/common.sh
source "$UFLAB_JOBS/common.sh" || { echo "Set UFLAB_JOBS to uflab's jobs folder." >&2; exit 2; }
# shellcheck source=jobs/launch.sh
source "$UFLAB_JOBS/launch.sh"
forget_outer_job
load_site
choose_launcher
read_job
open_notes || exit 1
trap close_notes EXIT

if [[ -n ${UFLAB_SHARDS:-} ]]; then
  set -- "$@" --shard "$SLURM_ARRAY_TASK_ID/$UFLAB_SHARDS" -o "$UFLAB_SHARD_FOLDER/$SLURM_ARRAY_TASK_ID.h5"
elif [[ $job == *_* && $* != *--shard* ]]; then
  say "a task of this array does all that its arguments say; array.sh shares one experiment out"
fi
take_flag --overwrite "$@"
overwrite_flags=("${taken[@]}")
take_option --redo "${kept[@]}"
overwrite_flags+=("${taken[@]}")
if ((restarts == 0 && ${#overwrite_flags[@]} > 0)); then touch -- "$notes/overwrite"; fi

# Whether SLURM has asked the job to end. Preemption signals the steps, and not this shell.
must_end() {
  read_job
  [[ -n $warned$cancelled$preempted || ${job_state:-RUNNING} != RUNNING ]]
}

died=''
for attempt in 1 2; do
  [[ -z $cancelled ]] || exit 75
  launch "$attempt" "$action" "${kept[@]}"
  case $state in
    done) exit 0 ;;
    failed)
      # Preemption signals the runs' processes too, which is no fault of theirs.
      read_job
      [[ -n $preempted ]] && break
      exit 1
      ;;
    refused) exit 2 ;;
    stopped)
      # When a rank is killed, srun asks the others to stop.
      if [[ -n $silent ]]; then died=1; fi
      break
      ;;
    '')
      # Neither bad usage nor --help gets as far as a status file.
      ((status != 2)) || exit 2
      for argument; do [[ $argument != --help && $argument != -h ]] || exit "$status"; done
      ;;
    running) died=1 ;;
  esac
  if must_end; then break; fi
  if ((attempt == 2)); then
    say "the second launch died too, with status $status. What was saved is kept"
    # srun can give 0 for a launch that failed.
    exit $((status == 0 || status == 75 ? 1 : status))
  fi
  say "the launch died, with status $status; launching once more"
done

# scancel is final, and a job that SLURM is ending needs no help.
read_job
[[ -z $cancelled || -n $preempted ]] && [[ ${job_state:-RUNNING} == RUNNING ]] || exit 75

# A job that finishes no run must not be requeued for ever. A launch that died says nothing about
# the length of its runs, so it gets three more chances.
if [[ -z $preempted ]] && ((finished == 0)) && [[ -z $died || $restarts -ge 3 ]]; then
  say "not requeueing, because this launch finished no run; does a run need a longer --time?"
  exit 75
fi
say "${preempted:+preempted; }requeueing${left:+, with $left left}"
scontrol requeue "$job" || say "this cluster doesn't requeue; submit the same command again, without any --overwrite or --redo"
exit 75
