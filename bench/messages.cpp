// What messages cost: mpirun -np 2 build/uflab_messages

#include <thread>

#include <fmt/format.h>

#include "harness/ranks/dispatcher.hpp"
#include "harness/ranks/world.hpp"
#include "support/clocks.hpp"
#include "support/process/connections.hpp"

namespace uflab {
namespace {

constexpr int requests = 20'000;

// Each reports runs with 20 improvements and 10 open sites.
void ask(World& world, int runs) {
  Update update{.report = {}, .request = {.idle_threads = 1, .threads = 1}};
  for (int run = 0; run < runs; ++run)
    update.report.records.add({.seconds = 1}, std::vector<TraceRow>(20), std::vector<int>(10));
  for (int k = 0; k < requests; ++k) {
    update.request.chunks = k;
    update.report.records.runs[0].replication = k - 1;
    world.send(0, std::make_shared<std::string>(pack(update)));
    while (!world.try_receive()) {
    }
  }
}

void answer(World& world, int runs) {
  const Registry registry;
  const Plan plan = make_plan(
      parse_config("replications = 1e8\ninstances = ['gen-m-9x9-1']\n[[algorithm]]\nname = 'pso'",
                   "", registry),
      "");
  const std::vector<PlannedVariant> variants = make_variants(plan.algorithms, registry);
  Dispatcher dispatcher(plan, variants, world.size(), world.size());
  dispatcher.add({slice_plan(plan, variants, {})[0]});
  Records unsaved;
  double busy_seconds = 0;
  const int total = requests * (world.size() - 1);
  for (int served = 0; served < total;) {
    const Stopwatch clock;
    const std::optional<World::Message> message = world.try_receive();
    if (!message) continue;
    auto update = unpack<Update>(message->bytes);
    dispatcher.learn(message->source, update.report);
    if (served % 100 == 0) unsaved = {};
    unsaved.add(update.report.records);
    dispatcher.ask(message->source, update.request);
    world.send(message->source, std::make_shared<std::string>(pack(Order{
                                    Order::Kind::work, dispatcher.next_chunk().value().work})));
    busy_seconds += clock.seconds();
    ++served;
  }
  fmt::print("{:.1f} us of rank 0 for a request with {} results\n", 1e6 * busy_seconds / total,
             runs);
}

// From a rank's thread to a worker thread, and back.
void time_batches() {
  Connection socket = socket_connection();
  Channel rank(std::move(socket.ours));
  Channel worker(std::move(socket.theirs));
  std::thread thread([&] {
    while (worker.receive()) worker.send(std::string(1000, 'x'));
  });
  const Stopwatch clock;
  for (int k = 0; k < requests; ++k) {
    rank.send(pack(Batch()));
    rank.is_ready(100);
    rank.receive();
  }
  fmt::print("{:.1f} us for a batch's round trip\n", 1e6 * clock.seconds() / requests);
  rank.finish_sending();
  thread.join();
}

}  // namespace
}  // namespace uflab

int main() try {
  uflab::World world;
  for (const int runs : {1, 21}) (world.rank() == 0 ? uflab::answer : uflab::ask)(world, runs);
  if (world.rank() == 0) uflab::time_batches();
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
