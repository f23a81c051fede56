// Drives the clock and reset of the module `TOP under Icarus Verilog, as verilator_main.cpp does
// under Verilator. Cycle N ends with the rising edge at time 10 * (N + RESET_CYCLES) + 5.
module icarus_main;
  localparam RESET_CYCLES = 4;

  reg clk = 1'b0;
  reg reset = 1'b1;
  reg signed [63:0] cycle, max_cycles, waves_from, waves_to;
  reg [8*1024-1:0] waves_file;
  reg waves;

`ifdef SIM_INTERRUPTIBLE
  reg interrupted = 1'b0;
  always @(negedge clk) if (!interrupted && cycle[3:0] == 0) interrupted = $fopen("interrupt", "r") != 0;

  `TOP top (.clk(clk), .reset(reset), .interrupted(interrupted));
`else
  `TOP top (.clk(clk), .reset(reset));
`endif

  initial begin
    waves = $value$plusargs("sim_waves=%s", waves_file) != 0;
    if (!$value$plusargs("sim_waves_from=%d", waves_from)) waves_from = -RESET_CYCLES;
    if (!$value$plusargs("sim_waves_to=%d", waves_to)) waves_to = {1'b0, {63{1'b1}}};
    if (!$value$plusargs("sim_max_cycles=%d", max_cycles)) max_cycles = {1'b0, {63{1'b1}}};

    for (cycle = -RESET_CYCLES; cycle < max_cycles; cycle = cycle + 1) begin
      if (waves && cycle == waves_from) begin
        $dumpfile(waves_file);
        $dumpvars(0, top);
      end
      reset = cycle < 0;
      #5 clk = 1'b1;
      #5 clk = 1'b0;
      if (waves && cycle == waves_to) $dumpoff;
      $fflush;
    end
    $display("SIMULATION CYCLE LIMIT");
    $finish(0);
  end
endmodule
