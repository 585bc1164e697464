#!/usr/bin/env bash
# Runs an experiment with MPI and OpenMP. Before the time limit it stops, saves and requeues itself.
#   sbatch [sbatch options] jobs/run.sbatch CONFIG [run options]
#
#SBATCH --job-name=uflab
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=2
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@90
#SBATCH --requeue
#SBATCH --output=uflab-%j.out
#SBATCH --open-mode=append

# First of all: the warning can come at once, and would kill a shell that has no trap.
warned='' cancelled=''
trap 'warned=1' USR1
trap 'cancelled=1' TERM INT

if [[ $# == 0 || -z ${SLURM_JOB_ID:-} ]]; then
  echo "usage: sbatch [sbatch options] run.sbatch CONFIG [run options]" >&2
  exit 2
fi

# sbatch runs a copy of this script, so ask SLURM where the original is.
submitted=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/run\.sbatch.*|\1|p;T;q')
for UFLAB_JOBS in "${UFLAB_JOBS:-}" "$submitted" "$(dirname "$0")" "$SLURM_SUBMIT_DIR/jobs"; do
  [[ ! -f $UFLAB_JOBS/common.sh ]] || break
done
# shellcheck source=jobs/common.sh
source "$UFLAB_JOBS/common.sh" || { echo "Set UFLAB_JOBS to uflab's jobs folder." >&2; exit 2; }

# A requeued job must not discard its own work.
if ((${SLURM_RESTART_COUNT:-0} > 0)); then
  without_overwrite "$@"
  set -- "${kept[@]}"
fi
if [[ -n ${UFLAB_SHARDS:-} ]]; then
  set -- "$@" --shard "$SLURM_ARRAY_TASK_ID/$UFLAB_SHARDS" -o "$UFLAB_SHARD_FOLDER/$SLURM_ARRAY_TASK_ID.h5"
fi

export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
if [[ $UFLAB_LAUNCHER == srun ]]; then
  # srun doesn't inherit --cpus-per-task.
  launcher=(srun --mpi="$UFLAB_SRUN_MPI" --cpus-per-task="$OMP_NUM_THREADS" --kill-on-bad-exit)
else
  # By default, mpirun would hold all of a rank's threads on one core.
  launcher=("$UFLAB_LAUNCHER" --bind-to none -n "${SLURM_NTASKS:-1}")
  # Open MPI would call status 75 an abort.
  export OMPI_MCA_orte_execute_quiet=1
fi

read_plan "$@" || exit
done_before=$runs_done
[[ -z $cancelled ]] || exit 75

# In the background, because a shell runs no trap while it waits for a foreground command.
"${launcher[@]}" "$UFLAB" run "$@" &
launch=$! forwarded='' earliest_stop=$((SECONDS + 5))
while kill -0 "$launch" 2>/dev/null; do
  # Not in the first seconds, when the signal would kill a launcher that is still starting.
  if [[ -n $warned && -z $forwarded ]] && ((SECONDS >= earliest_stop)); then
    say "the time limit is near; stopping"
    kill -USR1 "$launch"
    forwarded=1
  fi
  sleep 0.2
done
wait "$launch"
status=$?

# An error is final, and so is scancel. For the rest, the results know best: srun can give 0 for a
# launch that failed, and a signal's status for one that stopped well.
[[ $status == 0 || $status == 75 || $status -gt 128 ]] || exit "$status"
job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
job=${job:-$SLURM_JOB_ID}
[[ -z $cancelled && $(squeue --noheader --jobs="$job" --format=%T) == RUNNING ]] || exit 75

without_overwrite "$@"
read_plan "${kept[@]}" || exit
((runs_left > 0)) || exit 0
if ((runs_done <= done_before)); then
  say "not requeueing, because this launch finished no run; does a run need a longer --time?"
  exit 75
fi
say "requeueing, with $runs_left runs left"
scontrol requeue "$job" || say "this cluster doesn't requeue; submit the same command again"
exit 75
