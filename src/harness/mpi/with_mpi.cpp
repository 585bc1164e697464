// The only file that calls MPI. A build without MPI has without_mpi.cpp in its place.

#include <mpi.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <climits>
#include <cstdlib>
#include <list>
#include <set>
#include <stdexcept>
#include <thread>

#include "harness/ranks/launcher.hpp"
#include "harness/ranks/world.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

int checked_size(const std::string& bytes) {
  if (bytes.size() > INT_MAX) throw std::length_error("a message between ranks is over 2 GiB");
  return static_cast<int>(bytes.size());
}

bool is_done(MPI_Request& request) {
  int done = 0;
  MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  return done != 0;
}

// Starts an operation and sleeps until it is done.
template <typename Start>
void complete(Start start) {
  MPI_Request request{};
  start(&request);
  for (int tries = 0; !is_done(request); ++tries) {
    if (tries > 20) std::this_thread::sleep_for(std::chrono::microseconds(std::min(tries, 1000)));
  }
}

// Open MPI spends 0.2 s looking for cluster networks. On a lone workstation, which has none, name
// the transport that it would end up with.
void skip_network_search() {
  std::error_code error;
  if (environment("OMPI_COMM_WORLD_LOCAL_SIZE") == environment("OMPI_COMM_WORLD_SIZE") &&
      environment("SLURM_JOB_ID").empty() &&
      !std::filesystem::exists("/sys/class/infiniband", error)) {
    setenv("OMPI_MCA_pml", "ob1", 0);
  }
}

}  // namespace

struct World::Transfers {
  struct Outgoing {
    std::shared_ptr<const std::string> bytes;
    MPI_Request request{};
  };
  struct Incoming {
    Message message;
    MPI_Request request{};
  };
  std::list<Outgoing> outgoing;
  std::list<Incoming> incoming;
};

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string version = text.data();
  return std::string(trim(version.substr(0, version.find_first_of(",\n"))));
}

World::World() {
  const std::optional<Launched> launched = find_launcher();
  // One rank needs no MPI, and a script that srun started couldn't start it a second time.
  if (!launched || launched->is_alone()) return;
  skip_network_search();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  transfers_ = std::make_unique<Transfers>();
}

World::~World() {
  if (!transfers_) return;
  for (Transfers::Outgoing& sent : transfers_->outgoing) {
    complete([&](MPI_Request* request) { *request = sent.request; });
  }
  MPI_Finalize();
}

void World::send(int destination, std::shared_ptr<const std::string> bytes) {
  const int size = checked_size(*bytes);
  Transfers::Outgoing& sent =
      transfers_->outgoing.emplace_back(Transfers::Outgoing{std::move(bytes)});
  MPI_Isend(sent.bytes->data(), size, MPI_BYTE, destination, 0, MPI_COMM_WORLD, &sent.request);
}

std::optional<World::Message> World::try_receive() {
  if (size_ == 1) return std::nullopt;
  transfers_->outgoing.remove_if([](Transfers::Outgoing& sent) { return is_done(sent.request); });
  std::list<Transfers::Incoming>& incoming = transfers_->incoming;
  int waiting = 0;
  MPI_Status status{};
  // The first probe may only fetch the message from the network.
  for (int tries = 0; tries < 2 && waiting == 0; ++tries)
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &status);
  if (waiting != 0) {
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    auto& [message, request] =
        incoming.emplace_back(Transfers::Incoming{{status.MPI_SOURCE, std::string(size, '\0')}});
    MPI_Irecv(message.bytes.data(), size, MPI_BYTE, message.source, 0, MPI_COMM_WORLD, &request);
  }
  std::set<int> still_sending;
  for (auto next = incoming.begin(); next != incoming.end(); ++next) {
    if (!still_sending.contains(next->message.source) && is_done(next->request)) {
      Message message = std::move(next->message);
      incoming.erase(next);
      return message;
    }
    still_sending.insert(next->message.source);
  }
  return std::nullopt;
}

std::vector<std::string> World::gather_all(const std::string& bytes) const {
  if (size_ == 1) return {bytes};
  const int size = checked_size(bytes);
  std::string all(bytes.size() * size_, '\0');
  complete([&](MPI_Request* request) {
    MPI_Iallgather(bytes.data(), size, MPI_BYTE, all.data(), size, MPI_BYTE, MPI_COMM_WORLD,
                   request);
  });
  std::vector<std::string> parts;
  for (std::size_t at = 0; at < all.size(); at += bytes.size())
    parts.push_back(all.substr(at, bytes.size()));
  return parts;
}

void World::abort(int status) const {
  if (size_ > 1) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

}  // namespace uflab
