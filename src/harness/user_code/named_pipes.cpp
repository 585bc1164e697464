#include "harness/user_code/named_pipes.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "support/strings.hpp"

namespace uflab {
namespace {

constexpr std::size_t max_request_bytes = 256'000'000;

// With both ends held here, neither side's `open` waits, and the program may close and reopen.
Descriptor named_pipe(const std::filesystem::path& path) {
  constexpr const char* failure = "can't make a named pipe in the temporary folder";
  require_success(mkfifo(path.c_str(), 0600), failure);
  return {open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC), failure};
}

std::optional<double> number_in_word(std::string_view word) {
  // A format such as %+g prints a plus sign, which `from_chars` doesn't take.
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  double number = 0;
  const char* last = word.data() + word.size();
  const auto [end, error] = std::from_chars(word.data(), last, number);
  if (error != std::errc() || end != last) return std::nullopt;
  return number;
}

}  // namespace

NamedPipes::NamedPipes(const std::filesystem::path& folder)
    : requests_(named_pipe(folder / "requests")),
      replies_(named_pipe(folder / "replies")),
      lines_(max_request_bytes) {}

pollfd NamedPipes::awaited() const {
  if (unsent_.empty()) return {requests_.number(), POLLIN, 0};
  return {replies_.number(), POLLOUT, 0};
}

void NamedPipes::exchange(const LineSplitter::OnLine& on_request) {
  if (unsent_.empty()) lines_.add(read_some(requests_), on_request);
  if (lines_.has_dropped()) throw std::runtime_error("it sent a request of over 256 MB");
  send_some();
}

void NamedPipes::reply(std::string_view text) {
  // The length comes first, because reading a line in Octave waits for the next one.
  unsent_ += fmt::format("{:012} {}\n", text.size() + 2, text);
}

void NamedPipes::send_some() {
  if (unsent_.empty()) return;
  const ssize_t count = write(replies_.number(), unsent_.data() + sent_, unsent_.size() - sent_);
  sent_ += std::max<ssize_t>(count, 0);
  if (sent_ < unsent_.size()) return;
  unsent_.clear();
  sent_ = 0;
}

std::string_view take_word(std::string_view& text) {
  const auto is_blank = [](char letter) { return letter == ' ' || letter == '\t'; };
  const auto start = std::ranges::find_if_not(text, is_blank);
  const auto end = std::find_if(start, text.end(), is_blank);
  text = {end, text.end()};
  return {start, end};
}

std::vector<int> read_digits(std::string_view word, int sites) {
  if (word.find_first_not_of("01") != std::string_view::npos) {
    throw std::runtime_error("it asked for the cost of a solution that isn't all 0 and 1");
  }
  if (std::ssize(word) != sites) {
    throw std::runtime_error(fmt::format("it asked for the cost of a solution with {} for {}",
                                         counted(std::ssize(word), "digit"),
                                         counted(sites, "site")));
  }
  std::vector<int> open_sites;
  for (int site = 0; site < sites; ++site) {
    if (word[site] == '1') open_sites.push_back(site);
  }
  return open_sites;
}

std::vector<int> read_open_line(std::string_view line) {
  if (take_word(line) != "open") return {};
  std::vector<double> numbers;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    const std::optional<double> number = number_in_word(word);
    if (!number) return {};
    numbers.push_back(*number);
  }
  std::vector<int> sites;
  for (const double number : numbers) {
    if (number != std::floor(number) || std::abs(number) > 1e9) {
      throw std::runtime_error(fmt::format("it opened {}, which is no site's number", number));
    }
    sites.push_back(static_cast<int>(number));
  }
  return sites;
}

// Some languages print a large count as 1e+05.
std::optional<std::int64_t> read_count_line(std::string_view line) {
  if (take_word(line) != "evaluations") return std::nullopt;
  const double count = number_in_word(take_word(line)).value_or(-1);
  const bool is_count = count >= 0 && count < 0x1p63 && count == std::floor(count);
  if (!is_count || !take_word(line).empty()) return std::nullopt;
  return static_cast<std::int64_t>(count);
}

std::optional<LogLine> read_log_line(std::string_view line) {
  if (take_word(line) != "log") return std::nullopt;
  const std::string_view name = take_word(line);
  const std::optional<double> value = number_in_word(take_word(line));
  if (!value || !take_word(line).empty()) return std::nullopt;
  return LogLine{name, *value};
}

}  // namespace uflab
