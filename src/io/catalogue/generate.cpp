#include "io/catalogue/generate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <regex>

#include "io/catalogue/draws.hpp"
#include "support/error.hpp"
#include "support/memory_at_hand.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// Points in a square. The fixed costs are set so that about sqrt(sites) sites open.
void fill_euclidean(InputCosts& input, const Recipe& recipe, Draws draws, int threads) {
  constexpr int side = 10'000;
  const auto point = [&] {
    return Position{1.0 * draws.between(0, side), 1.0 * draws.between(0, side)};
  };
  std::vector<Position> customers(recipe.customers);
  std::generate(customers.begin(), customers.end(), point);
  const double open = std::sqrt(static_cast<double>(recipe.sites));
  const double typical =
      0.25 * side * static_cast<double>(recipe.customers) / (open * std::sqrt(open));
  std::vector<Position> sites;
  for (double& fixed : input.fixed) {
    sites.push_back(point());
    fixed = std::round(typical * (0.75 + 0.5 * draws.uniform()));
  }
  input.points = std::make_shared<PointCosts>(
      Metric::tsplib_euclidean, sites, customers, std::vector<double>(recipe.customers, 1),
      std::accumulate(input.fixed.begin(), input.fixed.end(), 0.0), std::nullopt);
  input.geography = {false, std::move(sites), std::move(customers)};
  if (suits_matrix(recipe.sites, recipe.customers))
    fill_matrix(input, recipe_name(recipe), threads);
}

// Uniform service costs. The classes a, b and c have fixed costs from 100, 1,000 and 10,000.
void fill_koerkel_ghosh(InputCosts& input, const Recipe& recipe, Draws draws, int threads) {
  const int lowest = recipe.family == "kg-a" ? 100 : recipe.family == "kg-b" ? 1000 : 10'000;
  draw_rows(draws, recipe.sites, 1 + recipe.customers, threads, [&](std::int64_t site, Draws& own) {
    input.fixed[site] = own.between(lowest, 2 * lowest);
    double* row = &input.service[site * recipe.customers];
    for (std::int64_t k = 0; k < recipe.customers; ++k) row[k] = own.between(1000, 2000);
  });
}

// Sites with lower service costs get higher fixed costs, which makes many solutions nearly optimal.
void fill_m(InputCosts& input, const Recipe& recipe, Draws draws, int threads) {
  std::vector<double> demands(recipe.customers);
  for (double& demand : demands) demand = draws.between(1, 5);
  std::vector<double> totals(recipe.sites);
  draw_rows(draws, recipe.sites, recipe.customers, threads, [&](std::int64_t site, Draws& own) {
    double* row = &input.service[site * recipe.customers];
    double total = 0;
    for (const double demand : demands) {
      const double hundredths = demand * own.between(200, 1000);
      *row++ = hundredths / 100;
      total += hundredths;
    }
    totals[site] = total;
  });
  const auto [least, most] = std::minmax_element(totals.begin(), totals.end());
  for (std::int64_t site = 0; site < recipe.sites; ++site) {
    const double cheapness = (*most - totals[site]) / std::max(1.0, *most - *least);
    const double hundredths = static_cast<double>(recipe.customers) * (50 + 250 * cheapness);
    input.fixed[site] = std::round(hundredths) / 100;
  }
}

// Set cover in disguise: ten sites serve each customer almost for free, the rest at a huge cost.
void fill_cover(InputCosts& input, const Recipe& recipe, Draws draws, int threads) {
  input.fixed.assign(recipe.sites, 3000);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (double& cost : input.service) cost = 30'000;
  std::vector<std::int64_t> sites(recipe.sites);
  for (std::int64_t site = 0; site < recipe.sites; ++site) sites[site] = site;
  for (std::int64_t customer = 0; customer < recipe.customers; ++customer) {
    for (int k = 0; k < std::min<std::int64_t>(10, recipe.sites); ++k) {
      std::swap(sites[k], sites[draws.between(k, static_cast<int>(recipe.sites) - 1)]);
      input.service[sites[k] * recipe.customers + customer] = draws.between(0, 4);
    }
  }
}

}  // namespace

const std::vector<std::string>& generator_families() {
  static const std::vector<std::string> families{"euclidean", "kg-a", "kg-b", "kg-c", "m", "cover"};
  return families;
}

InputCosts generate(const Recipe& recipe, int threads) {
  const auto& families = generator_families();
  const auto family = std::find(families.begin(), families.end(), recipe.family);
  if (family == families.end()) {
    throw InputError("{}: unknown family {}; the families are {}", recipe_name(recipe),
                     in_quotes(recipe.family), join(families, ", "));
  }
  const bool has_points = recipe.family == "euclidean";
  (has_points ? check_size : check_room)(recipe.sites, recipe.customers, recipe_name(recipe));
  const Draws draws(recipe.seed, recipe.sites << 32 | recipe.customers, family - families.begin());
  threads = threads_for_table(recipe.sites * recipe.customers, threads);
  InputCosts input;
  input.fixed.resize(recipe.sites);
  if (!has_points) input.service = large_table<double>(recipe.sites * recipe.customers, threads);
  input.read_as = "generated from its name";
  if (has_points) {
    fill_euclidean(input, recipe, draws, threads);
  } else if (recipe.family == "m") {
    fill_m(input, recipe, draws, threads);
  } else if (recipe.family == "cover") {
    fill_cover(input, recipe, draws, threads);
  } else {
    fill_koerkel_ghosh(input, recipe, draws, threads);
  }
  return input;
}

std::string recipe_name(const Recipe& recipe) {
  return fmt::format("gen-{}-{}x{}-{}", recipe.family, recipe.sites, recipe.customers, recipe.seed);
}

std::optional<Recipe> parse_recipe_name(const std::string& name) {
  const std::string word = lower(name);
  if (!word.starts_with("gen-") || word.size() > 100) return std::nullopt;
  static const std::regex pattern(R"(gen-([a-z-]+)-(\d{1,12})x(\d{1,12})-(\d{1,19}))");
  std::smatch match;
  if (!std::regex_match(word, match, pattern)) return std::nullopt;
  return Recipe{match[1], std::stoll(match[2]), std::stoll(match[3]), std::stoull(match[4])};
}

}  // namespace uflab
