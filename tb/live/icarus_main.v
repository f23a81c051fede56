// Runs a live bench's commands under Icarus Verilog, as verilator_model.h does under Verilator.
// link.ts describes them.
module icarus_main;
  localparam RESET_CYCLES = 4;
  localparam STDIN = 32'h8000_0000;

  reg clk = 1'b0;
  reg reset = 1'b1;
  reg [`INPUT_BITS-1:0] inputs = 0, next_inputs;
  reg [7:0] action;
  reg [31:0] first, second;
  reg round = 1'b0;
  reg signed [63:0] waves_from;
  reg [8*1024-1:0] waves_file;

  `TOP top (.clk(clk), .reset(reset), .inputs(inputs));

  initial if ($value$plusargs("sim_waves=%s", waves_file)) begin
    if ($value$plusargs("sim_waves_from=%d", waves_from)) #(10 * (waves_from + RESET_CYCLES));
    $dumpfile(waves_file);
    $dumpvars(0, top.bench);
  end

  // Lets no time pass. Each round waits for one level of nonblocking assignments.
  task settle;
    begin
      repeat (`ROUNDS) begin
        round <= ~round;
        @(round);
      end
      #0;
    end
  endtask

  initial begin
    #0;
    while ($fscanf(STDIN, "%h %h %h %h", action, first, second, next_inputs) == 4) begin
      if (action[1]) top.show(first, second);
      else begin
        repeat (first) begin
          #4 clk = 1'b0;
          #5 clk = 1'b1;
          #1;
        end
        if (second != 0) #(second);
        else if (first == 0) settle;
        {reset, clk} = action[4:3];
        inputs = next_inputs;
        if (action[0]) begin
          settle;
          top.show(0, 0);
        end
      end
      if (action[2]) $fflush;
    end
    #1 $finish(0);
  end
endmodule
