#!/usr/bin/env bash
# Submits an experiment as a job array, and a job that then merges the shards and prints the table.
#   jobs/array.sh [sbatch options --] SHARDS CONFIG [run options]
# The same command again resumes. It prints the ids of the array and of the merging job.

UFLAB_JOBS=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=jobs/common.sh
source "$UFLAB_JOBS/common.sh"
set -eo pipefail

sbatch_options=()
if [[ ${1:-} == -* ]]; then
  while [[ $# -gt 0 && $1 != -- ]]; do
    sbatch_options+=("$1")
    shift
  done
  [[ $# == 0 ]] || shift
fi
if [[ $# -lt 2 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: array.sh [sbatch options --] SHARDS CONFIG [run options]" >&2
  exit 2
fi
export UFLAB_SHARDS=$1
shift

read_plan "$@"
export UFLAB_SHARD_FOLDER=$output.shards
without_overwrite "$@"
if [[ ${#kept[@]} != "$#" ]]; then
  # Once and here: the merged file and the shards of an earlier, larger array must go too.
  # read_plan has made sure that the file is a results file.
  rm -rf -- "$output" "$output.parts" "$UFLAB_SHARD_FOLDER"
fi

array=$(sbatch --parsable --array="0-$((UFLAB_SHARDS - 1))" --ntasks=1 --output=uflab-%A_%a.out \
  "${sbatch_options[@]}" "$UFLAB_JOBS/run.sbatch" "${kept[@]}")
array=${array%%;*}
# afterok would wait for ever if a shard failed.
merge=$(sbatch --parsable "${sbatch_options[@]}" --nodes=1 --ntasks=1 --dependency="afterany:$array" \
  "$UFLAB_JOBS/merge.sbatch" "$output" "${kept[@]}")
echo "$array ${merge%%;*}"
say "the table will be in uflab-${merge%%;*}.out, and the runs in $output"
