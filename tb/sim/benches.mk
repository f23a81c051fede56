
# make               runs every bench under Verilator
# make SIM=icarus    runs them under Icarus Verilog
# make NAME          runs one; with SIM=icarus WAVES=1, it also writes build/NAME/waves.vcd
# make clean

SIM ?= verilator
ifeq ($(filter verilator icarus,$(SIM)),)
$(error SIM must be verilator or icarus)
endif

RUN_verilator = ../build/$@/verilator
RUN_icarus = vvp -n ../build/$@/icarus $(if $(WAVES),+sim_waves=../build/$@/waves.vcd)
LOG = build/$@/$(SIM).log

.PHONY: all clean $(BENCHES)
.DELETE_ON_ERROR:
.SECONDEXPANSION:

all: $(BENCHES)

$(BENCHES): %: build/%/$(SIM)
	@(cd $@ && $(RUN_$(SIM)) $(PLUSARGS_$@)) > $(LOG); cat $(LOG)
	@grep -q '^PASS ' $(LOG) && ! grep -q -e '^FAIL ' -e '^ASSERTION FAILED' $(LOG) || \
	  { echo "For the waveform build/$@/waves.vcd: make $@ SIM=icarus WAVES=1"; exit 1; }

sources = $(addprefix $1/,files.f $(shell cat $1/files.f))

# A black box may be in SystemVerilog.
ICARUS = iverilog -DTOP=$(TOP_$*) -s icarus_main -o ../$@

$(BENCHES:%=build/%/icarus): build/%/icarus: icarus_main.v $$(call sources,$$*)
	@mkdir -p $(@D)
	cd $* && { $(ICARUS) -g2005 -f files.f ../$< 2>/dev/null || $(ICARUS) -g2012 -f files.f ../$<; }

# Verilator's own makefile cannot build in a path with spaces, so these rules call the compiler.
INCLUDE = $(shell verilator --getenv VERILATOR_ROOT)/include
COMPILE = $(CXX) $(MODEL_FLAGS) -I"$(INCLUDE)" -I"$(INCLUDE)/vltstd"
LIBRARY = build/verilated.o build/verilated_threads.o

$(LIBRARY): build/%.o:
	@mkdir -p $(@D)
	@$(COMPILE) -c "$(INCLUDE)/$*.cpp" -o $@

$(BENCHES:%=build/%/verilator): build/%/verilator: verilator_main.cpp $(LIBRARY) $$(call sources,$$*)
	@rm -rf $(@D)/model && mkdir -p $(@D)/model
	cd $* && verilator $(VERILATOR_FLAGS) --top-module $(TOP_$*) --Mdir ../$(@D)/model -f files.f
	@cat $(@D)/model/*.cpp $< > $(@D)/model.cpp
	@$(COMPILE) -I$(@D)/model $(@D)/model.cpp $(LIBRARY) -pthread -o $@

clean:
	rm -rf build
