// uflab with an algorithm that misbehaves on request.

#include <chrono>
#include <cstdlib>
#include <stdexcept>
#include <thread>

#include "uflab/main.hpp"

namespace {

// The fault comes from the environment, so that a test can cure it and resume.
void search(const uflab::Instance& instance, const uflab::Parameters& parameters,
            uflab::RunContext& run) {
  const char* chosen = std::getenv("FAULT");
  const std::string fault =
      chosen != nullptr && run.random().substream(0, 0).below(3) == 0 ? chosen : "";
  const std::vector<int> open{run.random().below(instance.sites())};
  const uflab::Cost cost = run.evaluate(open);
  if (fault == "throw") throw std::runtime_error("out of luck");
  if (fault == "lie") run.submit(open, cost - 1);
  std::this_thread::sleep_for(
      std::chrono::duration<double>(fault == "hang" ? 1000 : parameters.real("sleep")));
}

}  // namespace

int main(int argc, char** argv) {
  return uflab::main(
      argc, argv,
      {{"faulty", "", {uflab::Parameter::real("sleep", 0, 0, 100, "seconds")}, search}});
}
