#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace uflab {

/// Returns the MPI library's name and version, or `no_mpi`. It needs no World.
std::string mpi_version();
inline constexpr const char* no_mpi = "none";

/// The job's ranks. Without a launcher it is one rank. One rank never starts MPI, which saves a
/// third of a second. Only one thread at a time may use it. No call spins: MPI's blocking calls
/// would take a core from the work.
class World {
 public:
  struct Message {
    int source;
    std::string bytes;
  };

  World();
  /// Waits for all ranks, and spins meanwhile.
  ~World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  int rank() const { return rank_; }
  int size() const { return size_; }

  /// Neither of these waits for another rank, even one that hangs in the middle of a message.
  /// Messages between two ranks arrive in order.
  void send(int destination, std::shared_ptr<const std::string> bytes);
  std::optional<Message> try_receive();

  /// Every rank's bytes, which must be equally many, on every rank.
  std::vector<std::string> gather_all(const std::string& bytes) const;

  /// Ends all ranks, so that none waits for one that has failed.
  [[noreturn]] void abort(int status) const;

 private:
  struct Transfers;

  int rank_ = 0;
  int size_ = 1;
  /// This is null if MPI hasn't been started.
  std::unique_ptr<Transfers> transfers_;
};

}  // namespace uflab
