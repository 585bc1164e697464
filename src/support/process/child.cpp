#include "support/process/child.hpp"

#include <fcntl.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <random>

#include <fmt/format.h>

#include "support/process/connections.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"
#include "support/process/process_tree.hpp"
#include "support/process/wire.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace {

// Callers look at their deadlines and at interruptions this often.
constexpr double longest_wait_seconds = 0.05;
constexpr std::size_t kept_output_bytes = 2000;
constexpr std::size_t endless_megabytes = 256;

pid_t spawn_keeper(const ChildOptions& options, const std::vector<int>& descriptors) {
  static const std::string keeper = helper_file("keeper");
  std::vector<std::string> command{keeper, std::to_string(options.shared.size()), options.folder,
                                   options.scratch};
  command.insert(command.end(), options.command.begin(), options.command.end());
  // Neither a signal nor a launcher's kill of our whole group may end the keeper before it cleans
  // up.
  return spawn(command, {.descriptors = descriptors,
                         .environment = child_environment(options.variables),
                         .blocks_signals = true,
                         .has_own_session = !options.debugging});
}

}  // namespace

std::filesystem::path scratch_in(const std::filesystem::path& folder) {
  std::random_device random;
  return folder / fmt::format("uflab-{:08x}{:02x}", random(), random() % 256);
}

Child::Child(ChildOptions options) : options_(std::move(options)) {
  {
    const Descriptor nothing(open("/dev/null", O_RDONLY | O_CLOEXEC), "can't open /dev/null");
    Connection socket = socket_connection();
    Connection errors = options_.debugging ? Connection() : pipe_connection();
    Connection output = options_.on_output ? terminal_connection() : Connection();
    std::vector<int> descriptors{options_.debugging ? -1 : nothing.number(),
                                 (options_.on_output ? output : errors).theirs.number(),
                                 errors.theirs.number(), socket.theirs.number()};
    descriptors.insert(descriptors.end(), options_.shared.begin(), options_.shared.end());
    keeper_ = spawn_keeper(options_, descriptors);
    channel_ = Channel(std::move(socket.ours));
    output_ = std::move(output.ours);
    errors_ = std::move(errors.ours);
  }
  if (!channel_.receive()) {
    stop();
    wait_for(keeper_);
    throw std::runtime_error("it couldn't be started" + last_words());
  }
}

Child::~Child() {
  channel_ = Channel();
  wait_for(keeper_);
}

void Child::start() { channel_.send(""); }

bool Child::wait(double seconds, pollfd other) {
  std::array<pollfd, 4> watched{{{output_.number(), POLLIN, 0},
                                 {errors_.number(), POLLIN, 0},
                                 {channel_.descriptor(), POLLIN, 0},
                                 other}};
  const timespec time{0, static_cast<long>(1e9 * std::clamp(seconds, 0.0, longest_wait_seconds))};
  if (ppoll(watched.data(), watched.size(), &time, nullptr) <= 0) return false;
  if (watched[0].revents != 0) take_output(output_);
  if (watched[1].revents != 0) take_output(errors_);
  // The caller must read what the program sent before we say that it has ended.
  if (watched[3].revents != 0) return true;
  if (watched[2].revents != 0) take_ending();
  return false;
}

void Child::stop() {
  if (has_ended()) return;
  options_.on_output = nullptr;
  channel_.finish_sending();
  take_ending();
}

void Child::take_output(Descriptor& source) {
  const std::string_view text = read_some(source);
  output_bytes_ += text.size();
  last_output_ += text;
  if (last_output_.size() > kept_output_bytes) {
    last_output_.erase(0, last_output_.size() - kept_output_bytes);
  }
  if (&source != &output_) return;
  if (options_.debugging) std::fwrite(text.data(), 1, text.size(), stderr);
  if (options_.on_output) options_.on_output(text);
}

void Child::take_ending() {
  if (has_ended()) return;
  // If no message comes, the keeper itself was killed, and the program with it.
  const std::optional<std::string> message = channel_.receive();
  ending_ = message ? unpack<Ending>(*message) : Ending{SIGKILL};
  take_rest_of_output();
}

void Child::take_rest_of_output() {
  for (Descriptor* source : {&output_, &errors_}) {
    // The reads are limited, in case a process has outlived a killed keeper and keeps printing.
    for (int reads = 0; reads < 1000 && is_readable(*source); ++reads) take_output(*source);
  }
}

int Child::ending_signal() const {
  return ending_ && WIFSIGNALED(ending_->status) ? WTERMSIG(ending_->status) : 0;
}

std::string Child::describe_end(int status) {
  take_rest_of_output();
  if (WIFEXITED(status)) {
    return fmt::format("it exited with status {}{}", WEXITSTATUS(status), last_words());
  }
  return fmt::format("it was ended by {}{}", signal_text(WTERMSIG(status)), last_words());
}

std::string Child::last_words() const {
  std::string text = last_output_;
  text.erase(text.find_last_not_of(" \r\n") + 1);
  if (const std::size_t cut = text.find('\n');
      output_bytes_ > kept_output_bytes && cut != std::string::npos) {
    text.erase(0, cut + 1);
  }
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' && letter != '\n'; }, ' ');
  return text.empty() ? "" : ". Its output ended with:\n" + valid_utf8(text);
}

double Child::cpu_seconds() const {
  return ending_ ? ending_->cpu_seconds : cpu_seconds_below(keeper_);
}

void Child::refuse_endless_output() {
  if (output_bytes_ <= endless_megabytes * 1'000'000) return;
  stop();
  throw std::runtime_error(fmt::format("it printed over {} MB, and has no `seconds` to end it{}",
                                       endless_megabytes, last_words()));
}

void Child::forget_output() {
  last_output_.clear();
  output_bytes_ = 0;
}

}  // namespace uflab
