// uflab with an algorithm that misbehaves on request.

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <stdexcept>
#include <thread>

#include "uflab/main.hpp"

namespace {

// It comes from the environment, so that a test can change it and resume.
std::string setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

void burn_thread_seconds(double seconds) {
  for (timespec time{}; static_cast<double>(time.tv_sec) + 1e-9 * time.tv_nsec < seconds;)
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
}

void search(const uflab::Instance& instance, const uflab::Parameters& parameters,
            uflab::RunContext& run) {
  const std::string fault = run.random().substream(0, 0).below(3) == 0 ? setting("FAULT") : "";
  std::this_thread::sleep_for(std::chrono::duration<double>(parameters.real("delay")));
  const std::vector<int> open{run.random().below(instance.sites())};
  const uflab::Cost cost = run.evaluate(open);
  if (setting("FAULT") == "log") run.log(run.instance_name(), run.replication());
  if (fault == "throw") throw std::runtime_error("out of luck");
  if (fault == "lie") run.submit(open, cost - 1);
  if (fault == "bound") run.submit_lower_bound(cost);
  if (fault == "segfault") std::raise(SIGSEGV);
  if (fault == "abort") std::abort();
  if (fault == "exit") std::exit(0);
  if (fault == "kill") std::raise(SIGKILL);
  if (fault == "threads") std::thread(burn_thread_seconds, 0.05).join();
  const bool is_slow = instance.sites() >= parameters.integer("slow_from_sites");
  std::this_thread::sleep_for(std::chrono::duration<double>(fault == "hang" ? 1000
                                                            : is_slow ? parameters.real("sleep")
                                                                      : 0));
}

}  // namespace

int main(int argc, char** argv) {
  using uflab::Parameter;
  return uflab::main(
      argc, argv,
      {{.name = "faulty",
        .help = "",
        .parameters = {Parameter::real("sleep", 0, 0, 100, "seconds after its solution"),
                       Parameter::real("delay", 0, 0, 100, "seconds before it"),
                       Parameter::integer("slow_from_sites", 0, 0, 1000,
                                          "smaller instances don't sleep")},
        .search = search,
        .revision = setting("REVISION")}});
}
