// Runs a live bench's commands on the model Vtop, as icarus_main.v does under Icarus Verilog.
// link.ts describes them. Compile everything with -DVL_USER_FINISH -DVL_TIME_CONTEXT.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string>

#include "Vtop.h"
#include "verilated.h"

#if VM_TRACE_FST
#include "verilated_fst_c.h"
using WaveFile = VerilatedFstC;
#elif VM_TRACE
#include "verilated_vcd_c.h"
using WaveFile = VerilatedVcdC;
#endif

// Verilator's own version prints a line.
void vl_finish(const char*, int, const char*) { Verilated::threadContextp()->gotFinish(true); }

class Model {
 public:
  enum Action : unsigned { SAMPLE = 1, PROBE = 2, FLUSH = 4, CLOCK = 8, RESET = 16 };
  VerilatedContext context;

  Model(int argc, const char** argv) {
    context.threads(1);
    context.commandArgs(argc, argv);
    context.traceEverOn(VM_TRACE);
    top = std::make_unique<Vtop>(&context);
#if VM_TRACE
    const std::string from = argument("sim_waves_from"), name = argument("sim_waves");
    wavesFrom = from.empty() ? 0 : 10 * (std::stoll(from) + RESET_CYCLES);
    top->trace(&waves, 99);
    if (!name.empty()) waves.open(name.c_str());
#endif
    top->reset = 1;
    top->eval();
  }

  ~Model() {
    for (int i = 0; i < 2; i++) pass(1);
    top->final();
#if VM_TRACE
    waves.close();
#endif
  }

  // Carries out the command that starts at `line`, and moves past it. Gives its action.
  unsigned run(const char*& line) {
    const unsigned action = number(line);
    const uint32_t first = number(line), second = number(line);
    const char* inputs = line;
    const size_t digits = std::strcspn(line, "\n");
    line += digits + (line[digits] != 0);
    if (action & PROBE) {
      show(first, second);
      return action;
    }
    for (uint32_t cycle = 0; cycle < first && !context.gotFinish(); cycle++) {
      for (const int level : {0, 1}) {
        pass(4 + level);
        top->clk = level;
        top->eval();
      }
      pass(1);
    }
    if (context.gotFinish()) return action;
    if (second != 0) pass(second);
    top->clk = (action & CLOCK) != 0;
    top->reset = (action & RESET) != 0;
    // The port is always wider than 64 bits, and so an array of words.
    for (size_t word = 0; word < sizeof top->inputs / 4; word++) top->inputs[word] = 0;
    for (size_t i = 0; i < digits; i++) top->inputs[i / 8] |= digit(inputs[digits - 1 - i]) << (i % 8 * 4);
    top->eval();
    if ((action & SAMPLE) && !context.gotFinish()) show(0, 0);
    return action;
  }

 private:
  static constexpr int64_t RESET_CYCLES = 4;
  std::unique_ptr<Vtop> top;
#if VM_TRACE
  WaveFile waves;
  uint64_t wavesFrom;
#endif

  static uint32_t digit(char code) { return code <= '9' ? code - '0' : code - 'a' + 10; }

  static uint32_t number(const char*& text) {
    uint32_t value = 0;
    while (*text > ' ') value = value << 4 | digit(*text++);
    text += *text == ' ';
    return value;
  }

  std::string argument(const std::string& name) {
    const std::string match = context.commandArgsPlusMatch((name + "=").c_str());
    return match.empty() ? match : match.substr(name.size() + 2);
  }

  void pass(uint64_t time) {
#if VM_TRACE
    if (waves.isOpen() && context.time() >= wavesFrom) waves.dump(context.time());
#endif
    context.timeInc(time);
  }

  void show(uint32_t probe, uint32_t address) {
    top->probe = probe;
    top->address = address;
    top->strobe = !top->strobe;
    top->eval();
  }
};
