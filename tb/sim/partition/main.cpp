// Drives a design that has been cut into partitions, with the clock, reset and plusargs of
// verilator_main.cpp. +sim_threads=N uses that many threads, and +sim_adapt falls back to one
// while that is faster, as it is when other work has the cores.

#include <unistd.h>

#include <csignal>

#include "rounds.h"

using namespace std::chrono_literals;

// Between two spells, output is flushed and the world outside is looked at.
constexpr auto SPELL = 50ms, TRIAL = 15ms;
constexpr int SPELLS_BETWEEN_TRIALS = 20;

static volatile std::sig_atomic_t terminated = 0;

static const char* argument(char** argv, const std::string& start) {
  while (*++argv != nullptr) {
    if (start.compare(0, start.size(), *argv, 0, start.size()) == 0) return *argv + start.size();
  }
  return nullptr;
}

static int64_t numberArgument(char** argv, const std::string& name, int64_t absent) {
  const char* text = argument(argv, "+" + name + "=");
  return text == nullptr ? absent : std::strtoll(text, nullptr, 10);
}

int main(int argc, char** argv) {
  const int most = std::clamp<int64_t>(numberArgument(argv, "sim_threads", 1), 1, COPY_COUNT);
  const bool adapts = most > 1 && argument(argv, "+sim_adapt") != nullptr;
  // The models are never destroyed, and neither is what they refer to.
  Machine& machine = *new Machine(argc, argv, most, numberArgument(argv, "sim_max_cycles", INT64_MAX));
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, [](int) { terminated = 1; });
  const pid_t parent = getppid();

  double together = 0, alone = 0;
  for (int64_t spell = 0; !machine.over(); spell++) {
    // The trials follow each other, after the first spell has built the models.
    const int64_t turn = spell % SPELLS_BETWEEN_TRIALS;
    if (adapts && turn == 1) alone = machine.run(1, TRIAL);
    else if (adapts && turn == 2) together = machine.run(most, TRIAL);
    else machine.run(together >= alone ? most : 1, SPELL);
    // A design need never finish, so do not outlive whoever was waiting for it.
    if (terminated || getppid() != parent) return EXIT_FAILURE;
    machine.interrupted = access("interrupt", F_OK) == 0;
  }
  if (!machine.position.finished) std::puts("SIMULATION CYCLE LIMIT");
  return EXIT_SUCCESS;
}
