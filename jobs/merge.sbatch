#!/usr/bin/env bash
# The last step of array.sh: merges the shards into OUTPUT and prints the table.
#   merge.sbatch OUTPUT CONFIG [run options]
#
#SBATCH --job-name=uflab-merge
#SBATCH --time=00:30:00
#SBATCH --output=uflab-%j.out

# shellcheck source=jobs/common.sh
source "${UFLAB_JOBS:?submit this with array.sh}/common.sh"
set -eo pipefail
merged=$1
shift

shards=()
for ((k = 0; k < UFLAB_SHARDS; ++k)); do
  shard=$UFLAB_SHARD_FOLDER/$k.h5
  # A shard that was killed has only its parts.
  if [[ -e $shard || -n $(find "$shard.parts" -name '*.h5' 2>/dev/null) ]]; then shards+=("$shard"); fi
done
if [[ ${#shards[@]} == 0 ]]; then
  say "no shard has saved anything; see their logs"
  exit 1
fi
"$UFLAB" merge -o "$merged" "${shards[@]}"
"$UFLAB" report "$merged"

read_plan "$@"
if ((runs_left > 0)); then
  say "$runs_left runs are missing; run the same array.sh command again"
  exit 75
fi
