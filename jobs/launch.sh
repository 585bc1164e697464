# shellcheck shell=bash disable=SC2034,SC2154
# The parts of run.sbatch. It sets `overwrite_flags`, and its traps set `warned` and `cancelled`.

# Sets the array launcher, for one rank on each of the job's tasks.
choose_launcher() {
  local group tasks=0 evenly=()
  # The list looks like 8(x2),4. SLURM_NTASKS won't do: it may be unset, or an outer job's.
  for group in ${SLURM_TASKS_PER_NODE//,/ }; do
    [[ $group =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]] && ((tasks += BASH_REMATCH[1] * ${BASH_REMATCH[3]:-1}))
  done
  [[ $SLURM_TASKS_PER_NODE == *,* ]] || evenly=(--ntasks-per-node="${SLURM_TASKS_PER_NODE%%(*}")
  # Steps get this shell's variables, modules included, whatever sbatch's --export was.
  export SLURM_NTASKS=$tasks OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} SLURM_EXPORT_ENV=ALL
  # Open MPI would call status 75 an abort. Version 5 is only quiet if it ignores the status, which
  # the status file makes up for.
  export OMPI_MCA_orte_execute_quiet=1 PRTE_MCA_state_base_error_non_zero_exit=0

  if [[ ${UFLAB_LAUNCHER##*/} == srun ]]; then
    # With SLURM 22.05's default, the barrier in MPI_Init doesn't wait for the other nodes. A rank
    # that gets a message too early then crashes, or spins in MPI_Finalize.
    export SLURM_PMIX_FENCE=${SLURM_PMIX_FENCE:-ring}
    # srun doesn't inherit --cpus-per-task.
    launcher=("$UFLAB_LAUNCHER" --mpi="$UFLAB_SRUN_MPI" --ntasks="$tasks" "${evenly[@]}"
      --cpus-per-task="$OMP_NUM_THREADS" --kill-on-bad-exit)
  elif [[ $UFLAB_LAUNCHER == mpirun && $tasks == 1 ]]; then
    launcher=()
  else
    # By default, mpirun would hold all of a rank's threads on one core.
    launcher=("$UFLAB_LAUNCHER" --bind-to none -n "$tasks")
  fi
}

# Sets job (its name for scontrol), restarts, preempted and job_state, which is empty if SLURM
# doesn't answer. It asks scontrol, as variables may be an outer job's and squeue obeys user filters.
read_job() {
  local record
  # For the last task of an array, scontrol shows all tasks.
  record=$(scontrol --oneliner show job "$SLURM_JOB_ID" | grep "^JobId=$SLURM_JOB_ID ")
  job_state='' preempted=''
  : "${restarts:=${SLURM_RESTART_COUNT:-0}}"
  : "${job:=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_}${SLURM_ARRAY_TASK_ID:-$SLURM_JOB_ID}}"
  [[ $record =~ \ JobState=([A-Z_]+) ]] || return 0
  # A running job shows as SIGNALING while a signal is on its way to its steps.
  job_state=${BASH_REMATCH[1]/SIGNALING/RUNNING} job=$SLURM_JOB_ID
  [[ $record =~ \ ArrayJobId=([0-9]+)\ ArrayTaskId=([0-9]+) ]] && job=${BASH_REMATCH[1]}_${BASH_REMATCH[2]}
  [[ $record =~ \ Restarts=([0-9]+) ]] && restarts=${BASH_REMATCH[1]}
  [[ $record =~ \ PreemptTime=([^ ]+) && ${BASH_REMATCH[1]} != None ]] && preempted=1
  return 0
}

# The folder `notes` holds the launches' status and stop files. It is beside the user's files if it
# can be, where rank 0 sees it from any node and a requeued job finds it again.
open_notes() {
  notes=$PWD/.uflab-job-$SLURM_JOB_ID
  if ((restarts == 0)); then rm -rf -- "$notes"; fi
  mkdir -p -- "$notes" 2>/dev/null || notes=$(mktemp -d)
}

# A job that ends with 75 may be requeued, and must then still know that it has to overwrite.
close_notes() {
  local status=$?
  trap '' TERM
  if ((status != 75)) || ! overwrite_is_pending; then rm -rf -- "$notes"; fi
}

# --overwrite and --redo are passed on until a launch has begun, across requeues too, and never
# afterwards.
overwrite_is_pending() {
  [[ -f $notes/overwrite ]] && ! grep -Eqs '^(state=(running|done|failed)|finished=[1-9].*)$' "$notes"/*.status
}

# end_launcher PROCESS WHY
end_launcher() {
  say "the launcher still runs, $2; ending it"
  kill "$1"
  sleep 3
  kill -KILL "$1" 2>/dev/null
}

# launch ATTEMPT COMMAND ARGUMENT... sets the launcher's status, and state, finished, left and silent
# from the status file. A launcher's status can't be trusted, and signals may not get through it.
launch() {
  local files=$notes/$restarts-$1 overwrite=() process report stopped_at='' ended_at=''
  # A job that is shorter than the warning time must still get some work done.
  local earliest_stop=$((SECONDS + 5))
  if overwrite_is_pending; then overwrite=("${overwrite_flags[@]}"); fi
  # In the background, because a shell runs no trap while it waits for a foreground command.
  (
    # A warning for all of the job's processes must not kill a wrapper, or a rank that is starting.
    trap '' USR1 USR2
    exec "${launcher[@]}" "$UFLAB" "$2" --status-file "$files.status" --stop-file "$files.stop" \
      "${overwrite[@]}" "${@:3}"
  ) &
  process=$!
  while kill -0 "$process" 2>/dev/null; do
    if [[ -n $cancelled || (-n $warned && $SECONDS -ge $earliest_stop) ]] && [[ ! -e $files.stop ]]; then
      [[ -n $cancelled ]] || say "the time limit is near; stopping"
      touch -- "$files.stop"
      stopped_at=$SECONDS
    fi
    # A cancelled srun can hang until SLURM kills it, and this shell with it.
    if [[ -n $cancelled ]] && grep -qs '^state=stopped$' "$files.status"; then exit 75; fi
    # A launcher can wait for ever for a node that hangs: after uflab has ended, or as MPI starts.
    if [[ -z $ended_at ]] && grep -Eqs '^state=(done|stopped|failed|refused)$' "$files.status"; then
      ended_at=$SECONDS
    fi
    if [[ -n $ended_at ]] && ((SECONDS > ended_at + 15)); then
      end_launcher "$process" "although uflab has ended"
    elif [[ -n $stopped_at && ! -e $files.status ]] && ((SECONDS > stopped_at + 45)); then
      end_launcher "$process" "and uflab hasn't begun"
      died=1
    fi
    sleep 0.2
  done
  wait "$process"
  status=$?
  # This stops any ranks that have outlived their launcher.
  touch -- "$files.stop"
  report=$(cat -- "$files.status" 2>/dev/null)
  state=$(field state <<<"$report")
  finished=$(field finished <<<"$report")
  left=$(field left <<<"$report")
  silent=$(field silent <<<"$report")
}
