#pragma once

// Figures that others have printed.

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "results/report/measures.hpp"

namespace uflab {

struct QuotedFigure {
  double value = not_a_number;
  /// The figure with the digits that its source printed.
  std::string text = "-";
};

struct QuotedAlgorithm {
  std::string name;
  /// The key is a row of `Results::instances` and a measure.
  std::map<std::pair<int, const Measure*>, QuotedFigure> figures = {};
  /// False if its gaps aren't known to be in per cent.
  bool can_be_ranked = true;
  /// `label_quoted` and `choose_ranked` set these.
  std::string label = {};
  /// The mean or the gap, for each instance on which it is ranked.
  std::map<int, const Measure*> ranked_by = {};

  bool has(const Measure* measure) const;
  /// Its value is NaN if the source has no such figure.
  QuotedFigure figure(int instance, const Measure* measure) const;
};

/// What is quoted from one source, on the instances of our results.
struct Quotation {
  std::string source;
  /// What follows an algorithm's name, in brackets.
  std::string mark = "quoted";
  std::vector<QuotedAlgorithm> algorithms = {};
  std::vector<std::string> notes = {};
  /// A note that matters only beside its CPU times.
  std::string about_times = {};
};

/// Reads a CSV file with a row for each instance and algorithm. Throws InputError.
Quotation read_quotation(const std::filesystem::path& path,
                         const std::vector<InstanceRow>& instances);

/// Sevkli and Guner's figures for the results. Instances match by fingerprint, algorithms by name.
Quotation quote_paper(const Results& results);

/// Gives each quoted algorithm a label such as "GA (quoted)", which no other algorithm has.
void label_quoted(std::vector<Quotation>& quotations, const std::vector<AlgorithmRow>& ours);

/// Lets the algorithms join the ranks by their means, or else by their gaps where the reference is
/// known, and notes what is left out. Throws InputError if that is everything.
void choose_ranked(std::vector<Quotation>& quotations, const Results& results);

}  // namespace uflab
