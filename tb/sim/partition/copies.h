// The copies of a design's partitions, each a Verilator model, and the wires between them.
//
// Time goes in rounds. A round reads the wires that the last one wrote, and writes a second set, so
// the copies may take their steps in any order and on any thread.

#include <atomic>
#include <cstdarg>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "verilated.h"

// What the wrapper of every partition has.
struct Model {
  void* self;
  void (*eval)(void*);
  CData* clk;
  IData *take, *inputs, *outputs;
  const void* state;
  size_t stateBytes;
};

template <class Class>
Model make(const std::string& name) {
  Class* const model = new Class(Verilated::threadContextp(), name.c_str());
  const auto eval = [](void* self) { static_cast<Class*>(self)->eval(); };
  const auto* state = model->rootp->vlSymsp;
  return {model, eval, &model->clk, &model->take, &model->inputs[0], &model->outputs[0],
          state, sizeof *state};
}

struct CopyPlan {
  Model (*make)(const std::string&);
  const char* path;
  int inputs, outputs, firstWire;
};

// One word of input. Those of all the copies follow each other.
struct InputPlan {
  int wire;
  uint8_t group;
  bool feedsThrough;
};

#include "wiring.h"

constexpr int COPY_COUNT = sizeof COPIES / sizeof *COPIES;
constexpr int CACHE_LINE = 64;
// To tell that a copy has come to rest, its state is saved and compared.
constexpr size_t LARGEST_SLEEPER = 32768;

// What the threads tell each other of a round. A field holds the number of the latest round in which
// that happened, so none needs clearing.
struct alignas(CACHE_LINE) News {
  std::atomic<int64_t> unsettled{-1}, printed{-1}, finished{-1}, paused{-1};
};

// A thread's own.
struct alignas(CACHE_LINE) Worker {
  int64_t round;
  // What its copies have printed, in each of two rounds.
  std::string text[2];
  char snapshot[LARGEST_SLEEPER];
};

struct alignas(CACHE_LINE) Copy {
  Model model;
  const CopyPlan* plan;
  const InputPlan* inputs;
  // Clock cycles since an input or an output last changed.
  uint32_t quiet;
  // A cycle has left all its state as it was. So will every other, until an input changes.
  bool asleep;
  // The other set of wires lacks the latest change of its outputs.
  bool behind;
  // For each set of wires: one that it reads has changed.
  std::atomic<bool> stale[2];
};

struct Wire {
  std::vector<Copy*> readers;
  bool feedsThrough;
};

static Copy copies[COPY_COUNT];
static Wire wires[WIRES];
alignas(CACHE_LINE) static IData values[2][WIRES];
static News news[2];
static thread_local Worker* worker;

static void joinCopies() {
  const InputPlan* input = INPUTS;
  for (int i = 0; i < COPY_COUNT; i++) {
    copies[i].plan = &COPIES[i];
    copies[i].inputs = input;
    copies[i].stale[0] = true;
    for (int n = 0; n < COPIES[i].inputs; n++, input++) {
      wires[input->wire].readers.push_back(&copies[i]);
      wires[input->wire].feedsThrough |= input->feedsThrough;
    }
  }
}

static void announce(int wire, int64_t round) {
  for (Copy* reader : wires[wire].readers) {
    reader->stale[~round & 1].store(true, std::memory_order_relaxed);
  }
  if (wires[wire].feedsThrough) news[round & 1].unsettled.store(round, std::memory_order_relaxed);
}

// Sets an input of the top module. It must be called in every round.
static void drive(int wire, IData value, int64_t round) {
  if (values[~round & 1][wire] != value) values[~round & 1][wire] = value;
  if (values[round & 1][wire] != value) announce(wire, round);
}

// Raises the strobe of each group of inputs that has changed.
static void takeInputs(Copy& copy, const IData* from) {
  IData* const inputs = copy.model.inputs;
  IData take = 0;
  for (int i = 0, count = copy.plan->inputs; i < count; i++) {
    const IData value = from[copy.inputs[i].wire];
    if (value == inputs[i]) continue;
    take |= 1u << copy.inputs[i].group;
    inputs[i] = value;
  }
  *copy.model.take = take;
}

static void giveOutputs(Copy& copy, int64_t round) {
  const int first = copy.plan->firstWire, count = copy.plan->outputs;
  const IData *const outputs = copy.model.outputs, *const before = values[round & 1] + first;
  const size_t bytes = count * sizeof(IData);
  const bool changed = std::memcmp(outputs, before, bytes) != 0;
  if (!changed && !copy.behind) return;
  std::memcpy(values[~round & 1] + first, outputs, bytes);
  copy.behind = changed;
  if (!changed) return;
  copy.quiet = 0;
  for (int i = 0; i < count; i++) {
    if (outputs[i] != before[i]) announce(first + i, round);
  }
}

static void evaluate(const Model& model, bool clocked) {
  *model.clk = 0;
  model.eval(model.self);
  *model.take = 0;
  *model.clk = clocked;
  model.eval(model.self);
}

// Runs a cycle, and gives whether it changed nothing and printed nothing.
static bool evaluateWatching(const Model& model, int64_t round) {
  const std::string& text = worker->text[round & 1];
  const size_t printed = text.size();
  std::memcpy(worker->snapshot, model.state, model.stateBytes);
  evaluate(model, true);
  return text.size() == printed && !std::memcmp(worker->snapshot, model.state, model.stateBytes);
}

// Watching is dear, so it is done after 2, 4, 8... quiet cycles.
static bool worthWatching(const Copy& copy) {
  return copy.model.stateBytes <= LARGEST_SLEEPER && copy.quiet >= 2 &&
         (copy.quiet & (copy.quiet - 1)) == 0;
}

// A copy's part in a round, which has a clock edge or only lets values settle.
static inline void step(Copy& copy, int64_t round, bool clocked) {
  if (copy.stale[round & 1].load(std::memory_order_relaxed)) {
    copy.stale[round & 1].store(false, std::memory_order_relaxed);
    copy.quiet = 0;
    copy.asleep = false;
    takeInputs(copy, values[round & 1]);
    evaluate(copy.model, clocked);
  } else if (clocked && !copy.asleep) {
    copy.quiet++;
    if (worthWatching(copy)) copy.asleep = evaluateWatching(copy.model, round);
    else evaluate(copy.model, true);
  } else if (!copy.behind) {
    return;
  }
  giveOutputs(copy, round);
}

// Takes the place of printf in the models.
static int keepPrinted(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char* text = nullptr;
  const int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  if (length < 0) std::abort();
  worker->text[worker->round & 1].append(text, length);
  std::free(text);
  news[worker->round & 1].printed.store(worker->round, std::memory_order_relaxed);
  return length;
}

// Verilator's own version prints a line.
void vl_finish(const char*, int, const char*) { news[worker->round & 1].finished = worker->round; }
