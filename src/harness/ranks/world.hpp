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
/// third of a second. Only the thread that made it may use it. No call spins: MPI's blocking calls
/// would take a core from the work.
class World {
 public:
  struct Message {
    int source;
    std::string bytes;
  };

  World();
  /// Waits for all ranks.
  ~World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  int rank() const { return rank_; }
  int size() const { return size_; }

  /// Returns at once. Messages between two ranks arrive in order.
  void send(int destination, std::string bytes);
  std::optional<Message> try_receive();

  /// Rank 0's bytes, on every rank.
  std::string broadcast(std::string bytes) const;

  /// Every rank's bytes, which must be equally many, on every rank.
  std::vector<std::string> gather_all(const std::string& bytes) const;

  /// Ends all ranks, so that none waits for one that has failed.
  [[noreturn]] void abort(int status) const;

 private:
  struct Outbox;

  int rank_ = 0;
  int size_ = 1;
  /// This is null if MPI hasn't been started.
  std::unique_ptr<Outbox> outbox_;
};

}  // namespace uflab
