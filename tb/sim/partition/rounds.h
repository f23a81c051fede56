// Runs rounds on several threads, each with a range of the copies and a barrier after every round.
// Most rounds are a clock cycle. If one changes a wire that some copy passes on within the cycle,
// rounds without a clock edge follow until none does.

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <thread>

#include "copies.h"

constexpr int64_t RESET_CYCLES = 4;
constexpr int RESET_WIRE = 0, INTERRUPT_WIRE = 1;
constexpr int SPINS_BEFORE_YIELDING = 4000;
// The time is read about once in 256 steps.
constexpr int64_t ROUNDS_BETWEEN_LOOKS = 1 + 256 / COPY_COUNT;

using Clock = std::chrono::steady_clock;

struct Position {
  int64_t round = 0;
  // The next to be clocked.
  int64_t cycle = -RESET_CYCLES;
  // The first round only evaluates the initial state.
  bool clocked = false;
  bool finished = false;
};

class Machine {
 public:
  Position position;
  bool interrupted = false;

  Machine(int argc, char** argv, int mostThreads, int64_t maxCycles)
      : workers_(mostThreads), contexts_(mostThreads), maxCycles_(maxCycles) {
    // Verilator keeps the time in a context, so each thread has its own.
    for (VerilatedContext& context : contexts_) {
      context.threads(1);
      context.commandArgs(argc, argv);
    }
    vl_printf = keepPrinted;
    joinCopies();
  }

  bool over() const { return position.finished || position.cycle == maxCycles_; }

  // Runs for about so long, and gives the cycles a second.
  double run(int threads, Clock::duration length) {
    const Clock::time_point start = Clock::now();
    const Position from = position;
    threads_ = threads;
    deadline_ = start + length;
    arrivals_ = 0;
    std::vector<std::thread> others;
    for (int i = 1; i < threads; i++) others.emplace_back([=] { work(i, from); });
    position = work(0, from);
    for (std::thread& other : others) other.join();
    std::fflush(stdout);
    return (position.cycle - from.cycle) / std::chrono::duration<double>(Clock::now() - start).count();
  }

 private:
  std::vector<Worker> workers_;
  std::vector<VerilatedContext> contexts_;
  const int64_t maxCycles_;
  int threads_;
  Clock::time_point deadline_;
  alignas(CACHE_LINE) std::atomic<int64_t> arrivals_;

  // What is left of the top module is small, and goes with the first range.
  Copy* boundary(int thread) const {
    return copies + (thread == 0 ? 0 : 1 + (COPY_COUNT - 1) * thread / threads_);
  }

  // A round is too short for the kernel's help, unless there are fewer free cores than threads.
  void waitForAll(int64_t rounds) {
    arrivals_.fetch_add(1, std::memory_order_acq_rel);
    for (int spins = 0; arrivals_.load(std::memory_order_acquire) < rounds * threads_; spins++) {
      if (spins > SPINS_BEFORE_YIELDING) sched_yield();
    }
  }

  // In the order of the copies, whatever the number of threads.
  void writeText(int64_t round) {
    for (Worker& each : workers_) {
      std::string& text = each.text[round & 1];
      std::fwrite(text.data(), 1, text.size(), stdout);
      text.clear();
    }
  }

  void lead(const Position& at) {
    drive(RESET_WIRE, at.cycle < 0, at.round);
    drive(INTERRUPT_WIRE, interrupted, at.round);
    if (at.round % ROUNDS_BETWEEN_LOOKS == 0 && Clock::now() >= deadline_) {
      news[at.round & 1].paused = at.round;
    }
  }

  Position work(int thread, Position at) {
    VerilatedContext& context = contexts_[thread];
    Verilated::threadContextp(&context);
    worker = &workers_[thread];
    Copy *const first = boundary(thread), *const end = boundary(thread + 1);
    for (Copy* copy = first; at.round == 0 && copy < end; copy++) {
      copy->model = copy->plan->make(std::string("TOP.top") + copy->plan->path);
    }
    for (int64_t rounds = 1;; rounds++) {
      const int64_t round = worker->round = at.round;
      if (at.clocked) context.time(10 * (at.cycle++ + RESET_CYCLES) + 5);
      for (Copy* copy = first; copy < end; copy++) step(*copy, round, at.clocked);
      if (thread == 0) lead(at);
      if (threads_ > 1) waitForAll(rounds);

      const News& latest = news[round & 1];
      if (thread == 0 && latest.printed == round) writeText(round);
      at.round++;
      at.clocked = latest.unsettled != round;
      at.finished = latest.finished == round;
      if (at.finished || at.cycle == maxCycles_ || latest.paused == round) return at;
    }
  }
};
