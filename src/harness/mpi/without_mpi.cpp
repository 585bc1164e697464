// The World of a build without MPI, which is always one rank.

#include <cstdlib>

#include "harness/ranks/launcher.hpp"
#include "harness/ranks/world.hpp"
#include "support/error.hpp"

namespace uflab {

struct World::Transfers {};

std::string mpi_version() { return no_mpi; }

World::World() {
  // Each process would otherwise do all of the work, and none would be any faster for the others.
  if (const std::optional<Launched> launched = find_launcher(); launched && !launched->is_alone()) {
    throw InputError(
        "this uflab was built without MPI, so it can't run as several ranks. Start it without "
        "mpirun or srun, and it uses all of this machine's cores. For MPI, build it with "
        "scripts/quickstart or CMake, as docs/install.md describes");
  }
}

World::~World() = default;

void World::send(int /*destination*/,
                 std::shared_ptr<const std::string> /*bytes*/) {  // NOLINT(performance-*)
  throw std::logic_error("there is no other rank");
}

std::optional<World::Message> World::try_receive() { return std::nullopt; }

std::vector<std::string> World::gather_all(const std::string& bytes) const { return {bytes}; }

void World::abort(int status) const { std::_Exit(status); }

}  // namespace uflab
