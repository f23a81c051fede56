
# make               runs every bench under Verilator
# make SIM=icarus    runs them under Icarus Verilog
# make NAME          runs one; with SIM=icarus WAVES=1, it also writes build/NAME/waves.vcd
# make JUNIT=FILE    goes on after a failure, and writes the results as JUnit XML
# make OPT=-O2       sets the optimisation of the Verilator models that it builds
# make clean

SIM ?= verilator
OPT ?= -O1
ifeq ($(filter verilator icarus,$(SIM)),)
$(error SIM must be verilator or icarus)
endif

RUN_verilator = ../build/$@/verilator
RUN_icarus = vvp -n ../build/$@/icarus $(if $(WAVES),+sim_waves=../build/$@/waves.vcd)
# With .build, what the tools said; with .log, what the bench printed; with .status, how it ended.
RESULT = build/$*/$(SIM)

.PHONY: all clean .junit $(BENCHES)
.DELETE_ON_ERROR:
.SECONDEXPANSION:

all: $(BENCHES)

ifeq ($(value JUNIT),)

$(BENCHES): %: build/%/$(SIM)
	@start=$$(date +%s.%N); (cd $@ && $(RUN_$(SIM)) $(PLUSARGS_$@)) > $(RESULT).log 2>&1; \
	  echo "$$? $$start $$(date +%s.%N)" > $(RESULT).status; cat $(RESULT).log
	@grep -q '^0 ' $(RESULT).status && grep -q '^PASS ' $(RESULT).log && \
	  ! grep -q -e '^FAIL ' -e '^ASSERTION FAILED' $(RESULT).log || \
	  { echo "For the waveform build/$@/waves.vcd: make $@ SIM=icarus WAVES=1"; exit 1; }

else

CHOSEN = $(if $(filter all,$(or $(MAKECMDGOALS),all)),$(BENCHES),$(filter $(BENCHES),$(MAKECMDGOALS)))
# Through the environment, the name stays text.
export JUNIT_FILE := $(value JUNIT)
unexport JUNIT

$(BENCHES): .junit ;

.junit:
	@rm -f $(CHOSEN:%=build/%/$(SIM).status)
	@mkdir -p -- "$$(dirname -- "$$JUNIT_FILE")"
	@$(MAKE) --no-print-directory -k JUNIT= $(CHOSEN); status=$$?; \
	  LC_ALL=C awk -f junit.awk $(SIM) $(CHOSEN) > "$$JUNIT_FILE" && exit $$status

endif

sources = $(addprefix $1/,files.f $(shell cat $1/files.f))
# Ends a command of a build, and keeps what it says.
LOGGED = > $(RESULT).build 2>&1; status=$$?; cat $(RESULT).build; exit $$status

# A black box may be in SystemVerilog.
ICARUS = iverilog -DTOP=$(TOP_$*) -s icarus_main -o ../$@

$(BENCHES:%=build/%/icarus): build/%/icarus: icarus_main.v $$(call sources,$$*)
	@mkdir -p $(@D)
	@echo "Compiling $* for Icarus Verilog"
	@(cd $* && { $(ICARUS) -g2005 -f files.f ../$< 2>/dev/null || $(ICARUS) -g2012 -f files.f ../$<; }) $(LOGGED)

# Verilator's own makefile cannot build in a path with spaces, so these rules call the compiler.
INCLUDE = $(shell verilator --getenv VERILATOR_ROOT)/include
COMPILE = $(CXX) $(MODEL_FLAGS) -I"$(INCLUDE)" -I"$(INCLUDE)/vltstd"
LIBRARY = build/verilated.o build/verilated_threads.o

$(LIBRARY): build/%.o:
	@mkdir -p $(@D)
	@$(COMPILE) $(OPT) -c "$(INCLUDE)/$*.cpp" -o $@

# The code that runs only once is compiled apart, without optimisation.
$(BENCHES:%=build/%/verilator): build/%/verilator: verilator_main.cpp $(LIBRARY) $$(call sources,$$*)
	@rm -rf $(@D)/model && mkdir -p $(@D)/model
	@echo "Translating $* to C++"
	@(cd $* && verilator $(VERILATOR_FLAGS) --top-module $(TOP_$*) --Mdir ../$(@D)/model -f files.f) $(LOGGED)
	@cat $(@D)/model/*__Slow.cpp > $(@D)/cold.cpp && rm $(@D)/model/*__Slow.cpp
	@cat $(@D)/model/*.cpp $< > $(@D)/hot.cpp
	@$(COMPILE) -O0 -I$(@D)/model -c $(@D)/cold.cpp -o $(@D)/cold.o $(LOGGED)
	@echo "Compiling $* with $(OPT)"
	@$(COMPILE) $(OPT) -I$(@D)/model $(@D)/hot.cpp $(@D)/cold.o $(LIBRARY) -pthread -o $@ $(LOGGED)

clean:
	rm -rf build
