// Drives the clock and reset of the model Vtop, as icarus_main.v does under Icarus Verilog.
// Cycle N ends with the rising edge at time 10 * (N + RESET_CYCLES) + 5.
// Compile everything with -DVL_USER_FINISH -DVL_TIME_CONTEXT.

#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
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

namespace {

constexpr int64_t RESET_CYCLES = 4;
constexpr int64_t FLUSH_INTERVAL = 1024;

volatile std::sig_atomic_t interrupted = 0;

std::string textArgument(VerilatedContext& context, const std::string& name) {
  const std::string match = context.commandArgsPlusMatch((name + "=").c_str());
  return match.empty() ? match : match.substr(name.size() + 2);
}

int64_t numberArgument(VerilatedContext& context, const std::string& name, int64_t absent) {
  const std::string text = textArgument(context, name);
  return text.empty() ? absent : std::strtoll(text.c_str(), nullptr, 10);
}

}  // namespace

int main(int argc, char** argv) {
  VerilatedContext context;
  context.commandArgs(argc, argv);
  context.traceEverOn(VM_TRACE);
  const auto top = std::make_unique<Vtop>(&context);
  const int64_t maxCycles = numberArgument(context, "sim_max_cycles", INT64_MAX);

#if VM_TRACE
  const int64_t wavesFrom = numberArgument(context, "sim_waves_from", -RESET_CYCLES);
  const int64_t wavesTo = numberArgument(context, "sim_waves_to", INT64_MAX);
  const std::string wavesName = textArgument(context, "sim_waves");
  WaveFile waves;
  top->trace(&waves, 99);
  if (!wavesName.empty()) waves.open(wavesName.c_str());
#endif

  // End in good order, so that the waveform can be read.
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { interrupted = 1; });
#ifdef SIM_INTERRUPTIBLE
  std::signal(SIGINT, SIG_IGN);
#endif
  const pid_t parent = getppid();

  for (int64_t cycle = -RESET_CYCLES; !context.gotFinish() && !interrupted; cycle++) {
    if (cycle == maxCycles) {
      std::puts("SIMULATION CYCLE LIMIT");
      break;
    }
    top->reset = cycle < 0;
    for (const int level : {0, 1}) {
      top->clk = level;
      top->eval();
#if VM_TRACE
      if (waves.isOpen() && cycle >= wavesFrom && cycle <= wavesTo) waves.dump(context.time());
#endif
      context.timeInc(5);
    }
    if (cycle % FLUSH_INTERVAL == 0) {
      std::fflush(stdout);
      // A design need never finish, so do not outlive whoever was waiting for it.
      if (getppid() != parent) interrupted = 1;
#ifdef SIM_INTERRUPTIBLE
      top->interrupted = access("interrupt", F_OK) == 0;
#endif
    }
  }

  top->final();
#if VM_TRACE
  waves.close();
#endif
  return interrupted ? EXIT_FAILURE : EXIT_SUCCESS;
}
