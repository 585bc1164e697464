# shellcheck shell=bash
# What array.sh and merge.sbatch share. Each array has a folder of its own in OUTPUT.shards/, until
# its runs are in OUTPUT. It holds K.h5 for shard K, the file `job` with the array's id and
# cluster, and the file `overwrite` if its runs are to replace OUTPUT's.
# uflab 0.1 kept its shards in OUTPUT.shards/ itself.

# read_plan CONFIG [run options] asks the program, which reads every instance. It sets runs_left and
# output, sets dry_run and overwrite to 1 if the options say so, and sets amends to 1 if stored runs
# are to be relabelled or discarded.
# shellcheck disable=SC2034
read_plan() {
  local answer
  answer=$("$UFLAB" run --query "$@") || return
  dry_run=$(field dry_run <<<"$answer")
  overwrite=$(field overwrite <<<"$answer")
  amends=$(field amends <<<"$answer")
  runs_left=$(field left <<<"$answer")
  output=${answer#*$'\n'output=}
  [[ -n $runs_left ]]
}

# find_shards FOLDER sets the array shards.
find_shards() {
  local entry
  shards=()
  for entry in "$1"/*.h5; do [[ ! -f $entry ]] || shards+=("$entry"); done
  # A shard that was killed has only its parts.
  for entry in "$1"/*.h5.parts; do
    [[ -f ${entry%.parts} || -z $(find "$entry" -name '*.h5' 2>/dev/null) ]] || shards+=("${entry%.parts}")
  done
}

# has_ended FOLDER succeeds only if SLURM says that it has neither the array nor its merging job.
has_ended() (
  [[ -f $1/job ]] || return 0
  read -r id cluster <"$1/job"
  forget 'SQUEUE_.*'
  queue=$(squeue --all --noheader ${cluster:+"--clusters=$cluster"} --format='%F %j') &&
    ! grep -Eq "^$id | uflab-merge-$id$" <<<"$queue"
)

# remove_shards FOLDER
remove_shards() {
  rm -rf -- "$1"/*.h5 "$1"/*.h5.parts "$1/overwrite" "$1/job"
  rmdir -- "$1" "${1%.shards/array-*}.shards" 2>/dev/null || true
}

# merge_options_for [run options] sets the array merge_options.
# shellcheck disable=SC2034,SC2154
merge_options_for() {
  local taken kept
  take_flag --accept-changed-code "$@"
  # A run that was done twice under a `seconds` budget must not keep all others from the table.
  merge_options=(--keep-earliest "${taken[@]}")
}
