# shellcheck shell=bash
# What the scripts share. Set-up and build report on standard error, which leaves standard
# output to the program.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

mapfile -t packages < <(grep '^[a-z]' "$root/cmake/debian-libraries.txt")
packages+=(cmake g++ ninja-build ccache libgtest-dev pybind11-dev python3-dev python3-h5py)

# The report's plotting library, which the build puts into the program; and its coastlines.
packages+=(node-d3 gmt-gshhg-low)

# This linker is ten times as fast on deal.II's libraries. Debian 13 has it in a package of its own.
if grep -qs '^13' /etc/debian_version; then packages+=(binutils-gold); fi

# The peak of the compiler on a file that includes deal.II.
megabytes_per_job=1600

# One thread for each rank. Open MPI must be told that root may run it, and that containers
# forbid one process to read the memory of another.
export OPENBLAS_NUM_THREADS=${OPENBLAS_NUM_THREADS:-1}
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_btl_vader_single_copy_mechanism=${OMPI_MCA_btl_vader_single_copy_mechanism:-none}

fail() {
  echo "$*" >&2
  exit 1
}

# install_missing PACKAGE...
# Without dpkg, or with a deal.II of the user's own, it is left to CMake to say what is missing.
install_missing() {
  if [[ -n ${DEAL_II_DIR:-} ]] || ! command -v dpkg-query >/dev/null; then
    return
  fi
  local installed package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get)
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
  for package; do
    grep -qxF "$package installed" <<<"$installed" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  local install=(install -y --no-install-recommends "${missing[@]}")
  local remedy="As root, run: apt-get update && apt-get ${install[*]}"
  if (($(id -u) != 0)); then
    command -v sudo >/dev/null || fail "Packages are missing, and there is no sudo. $remedy"
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source makes the update fail, though the others may do.
  "${apt[@]}" update >&2 || true
  "${apt[@]}" "${install[@]}" >&2 || fail "The missing packages could not be installed. $remedy"
}

# set_up DIRECTORY BUILD_TYPE [CMAKE_OPTION]...
# A directory that CMake has configured keeps its generator and its settings.
set_up() {
  local directory=$1 options=("${@:3}") log
  install_missing "${packages[@]}"
  if [[ ! -f $directory/CMakeCache.txt ]]; then
    options+=("-DCMAKE_BUILD_TYPE=$2")
    if command -v ninja >/dev/null; then
      options+=(-G Ninja)
    fi
  elif [[ ${#options[@]} == 0 && (-f $directory/build.ninja || -f $directory/Makefile) ]]; then
    return
  fi
  echo "Configuring $directory" >&2
  log=$(cmake -S "$root" -B "$directory" "${options[@]}" 2>&1) || fail "$log"
}

# The physical cores that this process may use, within a container's quota.
count_cores() {
  local cores threads quota period
  cores=$(lscpu -p=core,socket 2>/dev/null | grep -v '^#' | sort -u | wc -l) || cores=0
  threads=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  ((cores > 0 && cores < threads)) || cores=$threads
  read -r quota period < <(cat /sys/fs/cgroup/cpu.max \
    /sys/fs/cgroup/cpu/cpu.cfs_{quota,period}_us 2>/dev/null | xargs) || true
  if [[ $quota =~ ^[0-9]+$ ]] && ((quota / period < cores)); then
    cores=$((quota / period))
  fi
  echo $((cores > 0 ? cores : 1))
}

# As many compilers as there are cores and memory for, or CMAKE_BUILD_PARALLEL_LEVEL.
count_jobs() {
  local jobs megabytes limit
  jobs=$(count_cores)
  megabytes=$(awk '/^MemAvailable:/ { print int($2 / 1024) }' /proc/meminfo)
  while read -r limit; do
    if [[ $limit =~ ^[0-9]+$ ]] && ((limit >> 20 < megabytes)); then
      megabytes=$((limit >> 20))
    fi
  done < <(cat /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes 2>/dev/null)
  if ((megabytes / megabytes_per_job < jobs)); then
    jobs=$((megabytes / megabytes_per_job))
  fi
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((jobs > 0 ? jobs : 1))}"
}

# build DIRECTORY TARGET
# Says nothing if there is nothing to do. The lock keeps simultaneous runs from building at once.
build() {
  flock "$1" cmake --build "$1" --target "$2" --parallel "$(count_jobs)" 2>&1 |
    sed -uE '/Re-checking globbed directories|^ninja: no work to do|\] Built target /d' >&2
  ((PIPESTATUS[0] == 0)) || fail "The build failed."
}
