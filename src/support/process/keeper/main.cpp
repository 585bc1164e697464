// keeper SHARED_DESCRIPTORS FOLDER SCRATCH PROGRAM [ARGUMENT...]
//
// Runs a program in FOLDER. When the program ends, or uflab closes its socket or dies, the keeper
// kills all that the program has started and deletes SCRATCH, which it made. It is a program of
// its own because nothing in uflab gets to run after a SIGKILL.

#include "support/process/keeper.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "support/clocks.hpp"
#include "support/process/channel.hpp"
#include "support/process/process.hpp"
#include "support/process/process_tree.hpp"
#include "support/process/stop.hpp"
#include "support/process/wire.hpp"

namespace uflab {
namespace {

[[noreturn]] void fail(const char* action, const char* object) {
  std::fprintf(stderr, "can't %s %s: %s\n", action, object, std::strerror(errno));
  _exit(program_not_found);
}

// A launcher's descriptors would keep it waiting, and are nothing for the program to write to.
void close_on_exec_above(int last) {
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", error)) {
    const int number = std::atoi(entry.path().filename().c_str());
    if (number > last || number == keeper_socket) fcntl(number, F_SETFD, FD_CLOEXEC);
  }
}

[[noreturn]] void become_program(const char* folder, char** command) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // A program that signals its whole group must not reach the keeper. At a terminal, only the
  // foreground group may read.
  if (isatty(STDIN_FILENO) == 0) setpgid(0, 0);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  if (chdir(folder) != 0) fail("enter", folder);
  execvp(command[0], command);
  fail("start", command[0]);
}

// Returns a descriptor for the end of a child and for the stop signals. All signals are blocked.
int watch_signals() {
  sigset_t watched;
  sigemptyset(&watched);
  sigaddset(&watched, SIGCHLD);
  for (const int signal : stop_signals) sigaddset(&watched, signal);
  return signalfd(-1, &watched, SFD_NONBLOCK | SFD_CLOEXEC);
}

// A terminal's signals, which come from the kernel, have reached uflab already.
void pass_on_stop_signals(int signals, pid_t uflab) {
  for (signalfd_siginfo signal{}; read(signals, &signal, sizeof(signal)) > 0;) {
    if (signal.ssi_signo != SIGCHLD && signal.ssi_code != SI_KERNEL && getppid() == uflab)
      kill(uflab, static_cast<int>(signal.ssi_signo));
  }
}

// Returns the program's status, or that of a kill if uflab closes the socket first.
int watch_over(pid_t program, pid_t uflab) {
  std::array<pollfd, 2> watched{{{keeper_socket, POLLIN, 0}, {watch_signals(), POLLIN, 0}}};
  while (true) {
    pass_on_stop_signals(watched[1].fd, uflab);
    int status = 0;
    for (pid_t ended = 0; (ended = waitpid(-1, &status, WNOHANG)) > 0;) {
      if (ended == program) return status;
    }
    if (poll(watched.data(), watched.size(), -1) > 0 && watched[0].revents != 0) return SIGKILL;
  }
}

// Python's multiprocessing is told to name its semaphores after the scratch folder.
void remove_scratch(const std::filesystem::path& scratch) {
  std::error_code error;
  std::filesystem::remove_all(scratch, error);
  const std::string prefix = "sem." + scratch.filename().string() + "-";
  for (const auto& entry : std::filesystem::directory_iterator("/dev/shm", error)) {
    if (entry.path().filename().string().starts_with(prefix)) std::filesystem::remove(entry, error);
  }
}

Ending keep(Channel& parent, const char* folder, char** command) {
  const pid_t uflab = getppid();
  if (!parent.send("") || !parent.receive()) return {SIGKILL};
  const pid_t program = fork();
  if (program == 0) become_program(folder, command);
  if (program < 0) {
    std::perror("can't start a process");
    return {W_EXITCODE(program_not_found, 0)};
  }
  const int status = watch_over(program, uflab);
  kill_descendants();
  return {status, cpu_seconds_of_ended_children()};
}

}  // namespace
}  // namespace uflab

int main(int argc, char** argv) try {
  if (argc < 5) {
    std::fputs("This program is for uflab's own use.\n", stderr);
    return 2;
  }
  const char* scratch = argv[3];
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  uflab::close_on_exec_above(uflab::keeper_socket + std::atoi(argv[1]));
  if (*scratch != '\0' && mkdir(scratch, 0700) != 0) uflab::fail("make the folder", scratch);
  uflab::Channel channel(uflab::Descriptor(uflab::keeper_socket, "there is no socket"));
  const bool told = channel.send(uflab::pack(uflab::keep(channel, argv[2], argv + 4)));
  if (*scratch != '\0') uflab::remove_scratch(scratch);
  return told ? 0 : 1;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
