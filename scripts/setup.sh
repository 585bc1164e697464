# shellcheck shell=bash
# Installing and building, for quickstart, test and CI. They run it from the project's folder.

build_packages=(
  g++ make cmake git curl ca-certificates bzip2 libopenmpi-dev openmpi-bin libhdf5-dev zlib1g-dev
)
# CMake fetches these itself where a distribution lacks them.
library_packages=(
  libbz2-dev libcli11-dev libfmt-dev libhwy-dev librandom123-dev libtomlplusplus-dev
  libxxhash-dev nlohmann-json3-dev
)
python_packages=(python3-cloudpickle python3-h5py python3-matplotlib python3-pandas python3-scipy)
# shellcheck disable=SC2034 # For scripts/test and CI.
test_packages=(
  libgtest-dev libgmock-dev python3-pytest python3-pytest-xdist python3-optuna octave coinor-cbc gdal-bin
  python3-ipykernel python3-nbclient python3-openpyxl
)

say() { printf '== %s\n' "$*" >&2; }

explain_missing() {
  say "can't install packages here, so going on with what there is"
  cat >&2 <<TEXT
   On Debian or Ubuntu, an administrator can run: apt-get install $*
   On a cluster, load modules for a C++20 compiler, CMake, MPI and HDF5, such as:
     module load gcc cmake openmpi hdf5
   CMake fetches the small libraries. For figures: pip install h5py matplotlib pandas scipy
TEXT
}

# install_packages [PACKAGE...] installs those, and what the program and its figures need.
install_packages() {
  local package missing=() available=() as_root=()
  for package in "${build_packages[@]}" "${library_packages[@]}" "${python_packages[@]}" "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] || missing+=("$package")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0
  [[ $EUID == 0 ]] || as_root=(sudo)
  [[ $EUID == 0 || -t 0 ]] || as_root=(sudo -n)
  # Only an administrator is asked for a password: on a cluster, a refused sudo is reported.
  if ! command -v apt-get >/dev/null || [[ $EUID != 0 && ! $(id -nG) =~ (^| )(sudo|admin|wheel)( |$) ]] ||
    ! "${as_root[@]}" true; then
    explain_missing "${missing[@]}"
    return 0
  fi
  say "installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq || true
  for package in "${missing[@]}"; do
    if [[ $(LC_ALL=C apt-cache policy "$package") =~ Candidate:\ [0-9] ]]; then available+=("$package"); fi
  done
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${available[@]}" >/dev/null ||
    explain_missing "${missing[@]}"
}

# Prints how many things to do at once. A shared login node has many cores, so it is at most 8.
build_jobs() {
  local cores
  cores=$(env -u OMP_NUM_THREADS nproc)
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < 8 ? cores : 8))}"
}

# build FOLDER [CMAKE OPTION...]
build() {
  local folder=$1
  shift
  say "building in $folder"
  cmake -S . -B "$folder" --log-level=WARNING "$@"
  cmake --build "$folder" --parallel "$(build_jobs)"
}

# Containers run as root, and Open MPI refuses that unless told.
if [[ $EUID == 0 ]]; then export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1; fi

if [[ -z ${UFLAB_DATA:-} && -d ../shared/data ]]; then export UFLAB_DATA=$PWD/../shared/data; fi
