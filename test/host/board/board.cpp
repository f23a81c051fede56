// A simulated board on a pseudo-terminal. It knows nothing of the protocol: it only turns the
// terminal's bytes into levels on `rx`, and levels on `tx` into bytes.
//
// Arguments: the cycles in a bit, and optionally N, to corrupt or lose one byte in about N.
// It prints the terminal's path, then "fault" for each such byte and the lamps as they change.
// SIGUSR1 presses the reset button.

#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <random>

#include "Vtop.h"
#include "verilated.h"

void vl_finish(const char *, int, const char *) { std::exit(EXIT_FAILURE); }

namespace {

constexpr int RESET_CYCLES = 4;
constexpr int FRAME_BITS = 10;
constexpr int CYCLES_BETWEEN_READS = 256;
constexpr long IDLE_CYCLES = 100000;

volatile std::sig_atomic_t resetCycles = RESET_CYCLES;
int faultInterval = 0;
std::mt19937 noise;

// Whether the byte arrives at all.
bool crossesLine(unsigned char &byte) {
  if (faultInterval == 0 || noise() % faultInterval != 0) return true;
  std::puts("fault");
  byte ^= 1 << noise() % 8;
  return noise() % 2 == 0;
}

int openTerminal() {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0) std::exit(EXIT_FAILURE);
  // The far end stays open here, so that the terminal outlives each host.
  const int farEnd = open(ptsname(terminal), O_RDWR | O_NOCTTY);
  termios settings;
  tcgetattr(farEnd, &settings);
  cfmakeraw(&settings);
  tcsetattr(farEnd, TCSANOW, &settings);
  std::puts(ptsname(terminal));
  return terminal;
}

} // namespace

int main(int argc, char **argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  const int divisor = std::atoi(argv[1]);
  if (argc > 2) faultInterval = std::atoi(argv[2]);
  VerilatedContext context;
  context.commandArgs(1, argv);
  Vtop board(&context);
  std::signal(SIGUSR1, [](int) { resetCycles = RESET_CYCLES; });
  const int terminal = openTerminal();
  const pid_t parent = getppid();

  std::deque<bool> levels;
  int received = 0, receiving = -1, lamps = 0;
  long lastBusy = 0;
  board.rx = 1;
  for (long cycle = 0;; cycle++) {
    if (cycle % CYCLES_BETWEEN_READS == 0 && levels.empty()) {
      if (getppid() != parent) break;
      pollfd waiting{terminal, POLLIN, 0};
      poll(&waiting, 1, cycle - lastBusy > IDLE_CYCLES ? 10 : 0);
      for (unsigned char byte; read(terminal, &byte, 1) == 1;) {
        if (!crossesLine(byte)) continue;
        for (int bit = 0; bit < FRAME_BITS; bit++) levels.push_back((0x200 | byte << 1) >> bit & 1);
      }
    }
    if (cycle % divisor == 0 && !levels.empty()) {
      board.rx = levels.front();
      levels.pop_front();
    }

    board.reset = resetCycles > 0;
    if (board.reset) resetCycles = resetCycles - 1;
    for (const int level : {0, 1}) {
      board.clk = level;
      board.eval();
    }
    if (board.reset) continue;

    if (receiving < 0 && !board.tx) receiving = 0;
    if (receiving >= 0 && receiving++ % divisor == divisor / 2) {
      received = received >> 1 | board.tx << (FRAME_BITS - 1);
      if (receiving / divisor == FRAME_BITS - 1) {
        unsigned char byte = received >> 1;
        if (crossesLine(byte)) write(terminal, &byte, 1);
        receiving = -1;
      }
    }
    if (board.running || !levels.empty() || receiving >= 0) lastBusy = cycle;
    const int lit = board.running << 2 | board.ended << 1 | board.failed;
    if (lit != lamps) std::printf("lamps %d%d%d\n", board.running, board.ended, board.failed);
    lamps = lit;
  }
}
