#pragma once

#include <unistd.h>

#include <chrono>
#include <cmath>
#include <future>
#include <string>
#include <thread>

#include <fmt/format.h>

#include "solver/run/run.hpp"
#include "support/clocks.hpp"
#include "support/log.hpp"

namespace uflab {

/// While one lives, a terminal shows the cost, the gap and the time of a search on one line.
class LiveStatus {
 public:
  explicit LiveStatus(std::string prefix) : prefix_(std::move(prefix)) {
    if (isatty(STDERR_FILENO) != 0) thread_ = std::thread([this] { show(); });
  }
  ~LiveStatus() {
    ended_.set_value();
    if (thread_.joinable()) thread_.join();
  }
  LiveStatus(const LiveStatus&) = delete;
  LiveStatus& operator=(const LiveStatus&) = delete;

  Standing standing;

 private:
  void show() {
    const Stopwatch clock;
    bool has_shown = false;
    while (end_.wait_for(std::chrono::milliseconds(200)) == std::future_status::timeout) {
      const double cost = standing.cost;
      const double gap = 100 * (cost - standing.lower_bound) / cost;
      log_status(fmt::format("{}{}{}, {:.1f} s", prefix_,
                             std::isinf(cost) ? "no solution yet" : fmt::format("cost {}", cost),
                             std::isnan(gap) ? "" : fmt::format(", gap {:.3g} %", gap),
                             clock.seconds()));
      has_shown = true;
    }
    if (has_shown) clear_status();
  }

  std::string prefix_;
  std::promise<void> ended_;
  std::future<void> end_ = ended_.get_future();
  std::thread thread_;
};

}  // namespace uflab
