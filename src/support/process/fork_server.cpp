#include "support/process/fork_server.hpp"

#include <sys/prctl.h>
#include <sys/wait.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>
#include <thread>

#include "support/error.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/process/connections.hpp"
#include "support/process/process.hpp"
#include "support/process/process_tree.hpp"
#include "support/process/stop.hpp"
#include "support/process/wire.hpp"

namespace uflab {
namespace {

constexpr pid_t new_child = 0;
constexpr int patience_seconds = 20;

pid_t rank_process = 0;

// The child is killed when its parent dies.
pid_t fork_dependant() {
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(exit_failed);
  }
  return child;
}

[[noreturn]] void live_as_child(const ForkServer::Main& main, Channel channel) {
  try {
    main(channel);
  } catch (const std::exception&) {
    _exit(report_exception());
  }
  // Unlike _exit, this flushes any files that an algorithm has open.
  std::exit(exit_done);
}

// Returns the child's wait status. One that is stuck on a dead file system can't end, and is given
// up after a few seconds. It will never run again, because the kill stays pending.
int end_child(pid_t child) {
  constexpr int most_pauses = 100;
  kill(child, SIGKILL);
  int status = SIGKILL;
  for (int pauses = 0; pauses < most_pauses && waitpid(child, &status, WNOHANG) == 0; ++pauses)
    std::this_thread::sleep_for(std::chrono::microseconds(500 * pauses));
  return status;
}

// A request is either `new_child`, with the child's socket enclosed, or the id of a child to end.
[[noreturn]] void serve(Channel rank, const ForkServer::Main& main) {
  // The rank decides how to stop, but a signal may reach only this process or one of its children,
  // as a CPU limit's does. The children inherit this handler.
  catch_stop_signals([](int /*signal*/) {
    stop_flag = true;
    kill(rank_process, SIGTERM);
  });
  std::signal(SIGCHLD, SIG_DFL);
  while (const std::optional<std::string> request = rank.receive()) {
    if (const auto child = unpack<pid_t>(*request); child != new_child) {
      rank.send(pack(end_child(child)));
      continue;
    }
    Descriptor socket = rank.take_enclosed();
    const pid_t child = fork_dependant();
    if (child == 0) {
      rank = Channel();
      live_as_child(main, Channel(std::move(socket)));
    }
    rank.send(pack(child > 0 ? child : -errno));
  }
  _exit(exit_done);
}

}  // namespace

ForkServer::ForkServer(const Main& main) {
  Connection socket = socket_connection();
  rank_process = getpid();
  std::fflush(nullptr);  // Each child would otherwise write the buffered output again.
  process_ = fork_dependant();
  require_success(process_, "can't fork");
  if (process_ == 0) {
    socket.ours = Descriptor();
    serve(Channel(std::move(socket.theirs)), main);
  }
  channel_ = Channel(std::move(socket.ours));
}

ForkServer::~ForkServer() {
  kill(process_, SIGKILL);
  wait_for(process_);
}

int ForkServer::ask(pid_t request, int enclosed) {
  const std::lock_guard lock(mutex_);
  channel_.send(pack(request), enclosed);
  const auto trouble = [](const std::string& what) {
    return fmt::format("on {}, the process that starts this rank's runs {}", host_name(), what);
  };
  // The waits are short, so that a suspension of the whole job uses up only one.
  for (int waits = 0; !channel_.is_ready(100); ++waits) {
    if (waits < 10 * patience_seconds) continue;
    log_warning(
        trouble(fmt::format("hasn't answered for {} s, so the job stops", patience_seconds)));
    channel_ = Channel();
    stop_flag = true;
  }
  const std::optional<std::string> answer = channel_.receive();
  if (!answer) throw std::runtime_error(trouble("was killed"));
  return unpack<int>(*answer);
}

ForkServer::Started ForkServer::start() {
  Connection socket = socket_connection();
  const pid_t child = ask(new_child, socket.theirs.number());
  if (child <= 0)
    throw std::system_error(-child, std::generic_category(), "can't start a worker process");
  return {child, Channel(std::move(socket.ours))};
}

int ForkServer::end(pid_t child) { return ask(child, -1); }

}  // namespace uflab
