#!/usr/bin/env bash
# The last step of array.sh: merges the shards into OUTPUT and prints the table.
#   merge.sbatch UFLAB_SETTING=VALUE... OUTPUT CONFIG [run options]
#
#SBATCH --job-name=uflab-merge
#SBATCH --time=00:30:00
#SBATCH --output=uflab-%j.out

# This job gets the user's --signal too, which is meant for the array.
trap '' USR1 USR2

while [[ ${1:-} =~ ^UFLAB[A-Z_]*= ]]; do export "${1?}" && shift; done
# shellcheck source=jobs/common.sh
source "${UFLAB_JOBS:?submit this with array.sh}/common.sh"
# shellcheck source=jobs/shards.sh
source "$UFLAB_JOBS/shards.sh"
forget_outer_job
load_site
set -eo pipefail
merged=$1
shift

find_shards "$UFLAB_SHARD_FOLDER"
merge_options_for "$@"
again='the same array.sh command again'
if [[ -f $UFLAB_SHARD_FOLDER/overwrite ]]; then
  merge_options+=(--overwrite)
  again+=', without --overwrite'
fi

# Shards with nothing to do may have no files.
if [[ ${#shards[@]} == 0 ]] && [[ ! -f $merged || -f $UFLAB_SHARD_FOLDER/overwrite ]]; then
  say "no shard has saved anything, and $merged is as it was; see their logs"
  remove_shards "$UFLAB_SHARD_FOLDER"
  exit 1
fi
[[ ${#shards[@]} == 0 ]] || "$UFLAB" merge -o "$merged" "${merge_options[@]}" "${shards[@]}"
if [[ -f $UFLAB_SHARD_FOLDER/overwrite ]]; then
  # This file goes first, so that a requeued job doesn't overwrite again. Earlier arrays' shards go
  # too, or the next array would bring the discarded runs back.
  rm -- "$UFLAB_SHARD_FOLDER/overwrite"
  for earlier in "$merged.shards"/array-* "$merged.shards"; do
    if [[ -d $earlier ]] && has_ended "$earlier"; then remove_shards "$earlier"; fi
  done
fi
remove_shards "$UFLAB_SHARD_FOLDER"
"$UFLAB" report "$merged"

read_plan "$@"
if ((runs_left > 0)); then
  say "$runs_left runs are missing or have failed; see the shards' logs, and run $again"
  exit 75
fi
