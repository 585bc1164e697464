#include "harness/tune/tune_job.hpp"

#include <algorithm>

#include "harness/job/progress.hpp"
#include "harness/plan/instance_rows.hpp"
#include "harness/tune/baseline.hpp"
#include "harness/tune/tuned_config.hpp"
#include "harness/tune/verdict.hpp"
#include "results/report/statistics.hpp"
#include "results/store/matching.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// The last choice and the last table rest on at least this many runs an instance.
constexpr int fewest_fresh_replications = 10;

struct Instances {
  Plan plan;
  /// These are row numbers among the plan's instances.
  std::vector<int> tuned_on = {};
  std::vector<int> held_out = {};
};

// A copy of a held-out instance is held out too, whatever its name.
Instances split_instances(Job& job, const Config& config) {
  Config both = config;
  both.instances = config.held_out;
  std::set<std::string> held_places;
  for (const InstanceRow& instance : find_instances(both, job.options().data))
    held_places.insert(place_of(instance));
  both.instances.insert(both.instances.end(), config.instances.begin(), config.instances.end());

  Instances split{outline_plan(both, job.options().data)};
  std::set<std::string> seen;
  for (int row = 0; row < std::ssize(split.plan.instances); ++row) {
    if (stop_requested()) throw Stopped();
    complete_instance(split.plan, row);
    const InstanceRow& instance = split.plan.instances[row];
    if (!seen.insert(instance.fingerprint).second) continue;
    (held_places.contains(place_of(instance)) ? split.held_out : split.tuned_on).push_back(row);
  }
  if (split.tuned_on.empty()) {
    throw InputError("{}: every instance is held out, which leaves none to tune on",
                     config.held_out[0].place);
  }
  return split;
}

void check_files(const TuneOptions& options, const std::filesystem::path& results) {
  const auto whole = [](const std::filesystem::path& path) {
    return std::filesystem::absolute(path).lexically_normal();
  };
  check_tuned_path(options.output);
  if (whole(options.output) == whole(options.config) || whole(options.output) == whole(results)) {
    throw InputError("{}: -o is for the tuned configuration, which needs a file of its own",
                     options.output);
  }
}

// Who gives a baseline wants the test against it, and should hear now if that can't succeed.
void check_testable(const Instances& instances) {
  python_for_analysis("--baseline");
  if (std::ssize(instances.held_out) >= fewest_instances_to_test) return;
  log_warning(fmt::format(
      "with {} held out, no winner can be shown to be significantly better than the baseline on "
      "unseen instances; that takes {} or more",
      counted(std::ssize(instances.held_out), "instance"), fewest_instances_to_test));
}

class Tuning {
 public:
  Tuning(Job& job, const TuneOptions& options, const Config& config, const Instances& instances)
      : job_(job),
        options_(options),
        config_(config),
        instances_(instances),
        replications_(static_cast<int>(config.replications)),
        fresh_replications_(std::max(replications_, fewest_fresh_replications)),
        proposer_(options.sampler, config.seed),
        supply_(job, config, instances.plan, job.status.output) {}

  int run(const std::vector<Space>& spaces) {
    log_line(fmt::format("tuning on {}, with {} held out, on {}",
                         counted(std::ssize(instances_.tuned_on), "instance"),
                         instances_.held_out.size(), job_.size_text()));
    Results checked;
    std::vector<Results> tested;
    try {
      for (const Space& space : spaces) add(space);
      supply_.require(rows_of(compared_), last_sample());
      checked = last_runs(compared_);
      for (const std::vector<Compared>& pair : pairs_) tested.push_back(last_runs(pair));
    } catch (const std::exception&) {
      supply_.finish();
      throw;
    }
    supply_.finish();
    // Loading has replaced the patterns of code_files by what they match.
    Config written = parse_config(config_.text, config_.path, job_.registry(), Purpose::tune);
    written.seed = config_.seed;
    write_file(options_.output, tuned_config(written, winners_, options_.output));
    const bool on_held_out = !instances_.held_out.empty();
    print(text_ + describe_check(checked, on_held_out));
    for (const Results& pair : tested) print('\n' + describe_significance(pair, on_held_out));
    return conclude(checked);
  }

 private:
  struct Compared {
    AlgorithmRow row;
    std::string title;
  };

  void add(const Space& space) {
    const std::string& label = space.table().label;
    const Candidate baseline = space.baseline();
    if (space.tuned().empty()) {
      winners_.push_back(baseline);
      compared_.push_back({baseline.row, label});
      return;
    }
    Race race(supply_, space, {instances_.tuned_on, replications_});
    search(space, race);
    const Race::Outcome outcome =
        race.finish({instances_.tuned_on, replications_ + fresh_replications_, replications_});
    text_ += describe_winner(space, outcome, race.size()) + '\n';
    winners_.push_back(outcome.winner);
    compared_.push_back({baseline.row, fmt::format("{} ({})", label, space.baseline_name())});
    if (outcome.winner.row.label == baseline.row.label) return;
    compared_.push_back({outcome.winner.row, label + " (tuned)"});
    pairs_.emplace_back(compared_.end() - 2, compared_.end());
  }

  void search(const Space& space, Race& race) {
    const std::string& label = space.table().label;
    while (race.size() < options_.trials) {
      const auto count =
          static_cast<int>(std::min<std::int64_t>(options_.batch, options_.trials - race.size()));
      const std::vector<Point> points = proposer_.propose(space, race.history(), count);
      if (points.empty()) return log_line(label + ": there is no other setting to try");
      race.add(points);
      log_line(fmt::format("{}: {} of {}; {}", label, race.size(),
                           counted(options_.trials, "setting"), race.standing()));
    }
  }

  // The winners are compared on runs that had no part in any choice.
  Sample last_sample() const {
    const int used = replications_ + fresh_replications_;
    return instances_.held_out.empty()
               ? Sample{instances_.tuned_on, used + fresh_replications_, used}
               : Sample{instances_.held_out, fresh_replications_};
  }

  static std::vector<AlgorithmRow> rows_of(const std::vector<Compared>& settings) {
    std::vector<AlgorithmRow> rows;
    rows.reserve(settings.size());
    for (const Compared& setting : settings) rows.push_back(setting.row);
    return rows;
  }

  Results last_runs(const std::vector<Compared>& settings) const {
    Results results = supply_.select(rows_of(settings), last_sample());
    for (std::size_t k = 0; k < settings.size(); ++k)
      results.algorithms[k].label = settings[k].title;
    return results;
  }

  // A setting whose runs fail just loses. Only missing runs in the last table are an error.
  int conclude(const Results& checked) {
    JobStatus& status = job_.status;
    status.failed = -std::ssize(checked.records.runs);
    for (const PlanRow& planned : checked.plan) status.failed += planned.replications;
    log_line(fmt::format("finished {} in {}; {} has {}", counted(status.finished, "run"),
                         duration_text(job_.clock().seconds()), status.output,
                         counted(supply_.stored_runs(), "run")));
    log_line("wrote " + options_.output + ", for `uflab run`");
    if (status.failed > 0) {
      log_error(fmt::format("{} of the last table failed; the same command tries them again",
                            counted(status.failed, "run")));
      return exit_failed;
    }
    if (supply_.failed_runs() > 0) {
      log_warning(counted(supply_.failed_runs(), "run") +
                  " failed, which counted against their settings");
    }
    return exit_done;
  }

  Job& job_;
  const TuneOptions& options_;
  const Config& config_;
  const Instances& instances_;
  const int replications_;
  const int fresh_replications_;
  Proposer proposer_;
  RunSupply supply_;
  /// There is a winner for each [[algorithm]] table that has been tuned so far.
  std::vector<Candidate> winners_;
  std::vector<Compared> compared_;
  /// A baseline and the winner that beat it, for each table that has such a winner.
  std::vector<std::vector<Compared>> pairs_;
  std::string text_;
};

int lead(Job& job, const TuneOptions& options) {
  Config config = load_config(options.config, job.registry(), Purpose::tune);
  config.seed = options.seed.value_or(config.seed);
  job.status.output =
      options.results.empty() ? "results/" + config.name + "-tuning.h5" : options.results;
  const std::vector<Space> spaces = spaces_of(config, options.baseline);
  check_files(options, job.status.output);
  watch_stop_file(options.stop_file);
  try {
    const Instances instances = split_instances(job, config);
    if (!options.baseline.empty()) check_testable(instances);
    return Tuning(job, options, config, instances).run(spaces);
  } catch (const Stopped&) {
    // How many runs are still to come depends on their results.
    job.status.left = std::max<std::int64_t>(job.status.left, 1);
    job.status.failed = 0;
    log_line(fmt::format("stopped early, after {} in {}; the same command resumes",
                         counted(job.status.finished, "run"),
                         duration_text(job.clock().seconds())));
    return exit_resumable;
  }
}

}  // namespace

int tune(const TuneOptions& options, const Registry& registry) {
  return Job::run(options, registry, [&](Job& job) { return lead(job, options); });
}

}  // namespace uflab
