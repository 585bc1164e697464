// A search of your own, with all of uflab around it: MPI, resume, traces and reports.

#include <vector>

#include <uflab/main.hpp>

namespace {

// Flips a few random sites, and keeps the change unless it costs more.
void climb(const uflab::Instance& instance, const uflab::Parameters& parameters,
           uflab::RunContext& run) {
  const int max_flips = static_cast<int>(parameters.integer("max_flips"));
  std::vector<int> open{run.random().below(instance.sites())};
  uflab::Cost cost = run.evaluate(open);

  while (run.next_iteration()) {
    std::vector<int> candidate = open;
    for (int flips = 1 + run.random().below(max_flips); flips > 0; --flips) {
      const int site = run.random().below(instance.sites());
      if (std::erase(candidate, site) == 0) candidate.push_back(site);
    }
    const uflab::Cost candidate_cost = run.evaluate(candidate);
    if (candidate_cost <= cost) {
      open = candidate;
      cost = candidate_cost;
    }
    run.log("open sites", static_cast<double>(open.size()));
  }
}

}  // namespace

int main(int argc, char** argv) {
  const uflab::Algorithm algorithm{
      .name = "climb",
      .help = "A random hill climber. An iteration tries one change.",
      .parameters = {uflab::Parameter::integer("max_flips", 3, 1, 100, "most flips in a change")},
      .search = climb};
  return uflab::main(argc, argv, {algorithm});
}
