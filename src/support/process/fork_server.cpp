#include "support/process/fork_server.hpp"

#include <sys/prctl.h>
#include <sys/wait.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "support/exit_status.hpp"
#include "support/process/signals.hpp"
#include "support/process/wire.hpp"

namespace uflab {
namespace {

constexpr pid_t new_child = 0;

pid_t rank_process = 0;

pid_t fork_dependant() {
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(exit_failed);
  }
  return child;
}

int wait_for(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

[[noreturn]] void live_as_child(const std::function<void(const Channel&)>& work,
                                const Channel& socket) {
  try {
    work(socket);
  } catch (const std::exception&) {
    _exit(report_exception());
  }
  // Not _exit, because an algorithm may have files of its own to flush.
  std::exit(exit_done);
}

[[noreturn]] void serve(Channel rank, const std::function<void(const Channel&)>& work) {
  // The rank decides how to stop, and a CPU limit's signal comes only to the process that computes.
  catch_stop_signals([](int /*signal*/) { kill(rank_process, SIGTERM); });
  std::signal(SIGCHLD, SIG_DFL);
  while (const std::optional<std::string> request = rank.receive()) {
    if (const auto child = unpack<pid_t>(*request); child != new_child) {
      kill(child, SIGKILL);
      rank.send(pack(wait_for(child)));
      continue;
    }
    const std::optional<Channel> socket = rank.receive_socket();
    const pid_t child = socket ? fork_dependant() : -1;
    if (child == 0) {
      rank = Channel(Descriptor());
      live_as_child(work, *socket);
    }
    rank.send(pack(child > 0 ? child : -errno));
  }
  _exit(exit_done);
}

}  // namespace

ForkServer::ForkServer(const std::function<void(const Channel&)>& work) {
  auto [own_end, other_end] = Channel::make_pair();
  socket_ = std::move(own_end);
  rank_process = getpid();
  std::fflush(nullptr);  // Or each child would write it again.
  process_ = fork_dependant();
  if (process_ < 0) throw std::system_error(errno, std::generic_category(), "can't fork");
  if (process_ > 0) return;
  socket_.reset();
  serve(std::move(other_end), work);
}

ForkServer::~ForkServer() {
  socket_->finish_sending();
  wait_for(process_);
}

int ForkServer::answer() const {
  const std::optional<std::string> bytes = socket_->receive();
  if (!bytes) throw std::runtime_error("the process that starts this rank's runs was killed");
  return unpack<int>(*bytes);
}

pid_t ForkServer::start(const Channel& socket) {
  const std::lock_guard lock(mutex_);
  socket_->send(pack(new_child));
  socket_->send_socket(socket);
  const pid_t child = answer();
  if (child <= 0)
    throw std::system_error(-child, std::generic_category(), "can't start a compute process");
  return child;
}

int ForkServer::end(pid_t child) {
  const std::lock_guard lock(mutex_);
  socket_->send(pack(child));
  return answer();
}

}  // namespace uflab
