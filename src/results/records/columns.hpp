#pragma once

// The name of every column, once. Files, CSV and JSON all take theirs from here.

#include <concepts>

#include "results/records/results.hpp"

namespace uflab {

template <std::same_as<InstanceRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("name", &Row::name);
  visit("path", &Row::path);
  visit("fingerprint", &Row::fingerprint);
  visit("sites", &Row::sites);
  visit("customers", &Row::customers);
  visit("reference", &Row::reference);
  visit("reference_kind", &Row::reference_kind);
  visit("preparation_seconds", &Row::preparation_seconds);
  visit("tolerance", &Row::tolerance);
  visit("reading", &Row::reading);
  visit("notices", &Row::notices);
}

template <std::same_as<AlgorithmRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("label", &Row::label);
  visit("name", &Row::name);
  visit("parameters", &Row::parameters);
  visit("group", &Row::group);
  visit("swept", &Row::swept);
  visit("revision", &Row::revision);
  visit("source", &Row::source);
  visit("defaults", &Row::defaults);
}

template <std::same_as<JobRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("id", &Row::id);
  visit("name", &Row::name);
  visit("configuration", &Row::configuration);
  visit("command_line", &Row::command_line);
  visit("version", &Row::version);
  visit("commit", &Row::commit);
  visit("compiler", &Row::compiler);
  visit("mpi", &Row::mpi);
  visit("cpu", &Row::cpu);
  visit("instruction_set", &Row::instruction_set);
  visit("hosts", &Row::hosts);
  visit("ranks", &Row::ranks);
  visit("threads", &Row::threads);
  visit("slurm_job_id", &Row::slurm_job_id);
  visit("start_time", &Row::start_time);
  visit("seconds", &Row::seconds);
  visit("configuration_file", &Row::configuration_file);
  visit("superseded", &Row::superseded);
}

template <std::same_as<PlanRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("instance", &Row::instance);
  visit("algorithm", &Row::algorithm);
  visit("seed", &Row::seed);
  visit("replications", &Row::replications);
  visit("job", &Row::job);
}

template <std::same_as<FailureRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("instance", &Row::instance);
  visit("algorithm", &Row::algorithm);
  visit("seed", &Row::seed);
  visit("replication", &Row::replication);
  visit("job", &Row::job);
  visit("host", &Row::host);
  visit("cause", &Row::cause);
}

template <std::same_as<RunRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("instance", &Row::instance);
  visit("algorithm", &Row::algorithm);
  visit("seed", &Row::seed);
  visit("replication", &Row::replication);
  visit("job", &Row::job);
  visit("rank", &Row::rank);
  visit("threads", &Row::threads);
  visit("cost", &Row::cost);
  visit("lower_bound", &Row::lower_bound);
  visit("proven_optimal", &Row::proven_optimal);
  visit("iterations", &Row::iterations);
  visit("evaluations", &Row::evaluations);
  visit("start_seconds", &Row::start_seconds);
  visit("seconds", &Row::seconds);
  visit("cpu_seconds", &Row::cpu_seconds);
  visit("best_iteration", &Row::best_iteration);
  visit("best_evaluation", &Row::best_evaluation);
  visit("best_seconds", &Row::best_seconds);
  visit("best_cpu_seconds", &Row::best_cpu_seconds);
  visit("trace_start", &Row::trace_start);
  visit("trace_count", &Row::trace_count);
  visit("open_start", &Row::open_start);
  visit("open_count", &Row::open_count);
  visit("target", &Row::target);
  visit("uncounted_cpu_seconds", &Row::uncounted_cpu_seconds);
  visit("revision", &Row::revision);
  visit("stale", &Row::stale);
}

template <std::same_as<TraceRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("iteration", &Row::iteration);
  visit("evaluation", &Row::evaluation);
  visit("seconds", &Row::seconds);
  visit("cost", &Row::cost);
}

template <std::same_as<ProofRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("fingerprint", &Row::fingerprint);
  visit("cost", &Row::cost);
  visit("lower_bound", &Row::lower_bound);
  visit("grid_cost", &Row::grid_cost);
  visit("nodes", &Row::nodes);
  visit("seconds", &Row::seconds);
  visit("cpu_seconds", &Row::cpu_seconds);
  visit("search_seconds", &Row::search_seconds);
  visit("best_node", &Row::best_node);
  visit("best_seconds", &Row::best_seconds);
  visit("best_cpu_seconds", &Row::best_cpu_seconds);
}

template <std::same_as<SubtreeRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("bound", &Row::bound);
  visit("share", &Row::share);
}

template <std::same_as<SummaryRow> Row, typename Visit>
void for_each_column(Visit visit) {
  visit("instance", &Row::instance);
  visit("algorithm", &Row::algorithm);
  visit("runs", &Row::runs);
  visit("missing", &Row::missing);
  visit("reference", &Row::reference);
  visit("reference_kind", &Row::reference_kind);
  visit("arpe", &Row::arpe);
  visit("hits", &Row::hits);
  visit("hit_rate", &Row::hit_rate);
  visit("hit_rate_low", &Row::hit_rate_low);
  visit("hit_rate_high", &Row::hit_rate_high);
  visit("best", &Row::best);
  visit("mean", &Row::mean);
  visit("worst", &Row::worst);
  visit("std", &Row::std);
  visit("best_cpu_seconds", &Row::best_cpu_seconds);
  visit("cpu_seconds", &Row::cpu_seconds);
  visit("evaluations", &Row::evaluations);
  visit("ert_seconds", &Row::ert_seconds);
  visit("ert_evaluations", &Row::ert_evaluations);
  visit("proven", &Row::proven);
  visit("lower_bound", &Row::lower_bound);
  visit("failed", &Row::failed);
  visit("stale", &Row::stale);
  visit("overran", &Row::overran);
  visit("threads", &Row::threads);
}

/// Calls `visit` with each of a row's values, which is how a row is sent to another process.
template <typename Row, typename Visit>
void for_each_value(Row& row, Visit visit) {
  for_each_column<Row>([&](const char* /*name*/, auto member) { visit(row.*member); });
}

}  // namespace uflab
