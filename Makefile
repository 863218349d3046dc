# Short names for what CMake does. Each target first installs what it needs, on Debian;
# INSTALL_PACKAGES=no builds with what is there.
BUILD ?= build
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 10
JOBS ?= $(shell nproc)

.PHONY: all demo test check lint fuzz bench package install clean

# $(call build,FOLDER,CMAKE OPTIONS)
build = cmake -S . -B $(1) $(2) && cmake --build $(1) --parallel $(JOBS)
FOR_TESTS = -DGPUNAMES_TESTS=ON -DGPUNAMES_EXAMPLES=ON -DGPUNAMES_WERROR=ON
CTEST = ctest --parallel $(JOBS) --output-on-failure --no-tests=error --test-dir
# zsh and dash leave the ~ of PREFIX=~/.local to us.
home_prefix = $(HOME)$(subst ^~,,^$(PREFIX))
prefix = $(if $(filter ~ ~/%,$(firstword $(PREFIX))),$(home_prefix),$(PREFIX))
MAKEFLAGS += --no-print-directory

all:
	@scripts/dependencies build
	$(call build,$(BUILD),)

demo:
	@scripts/dependencies build demo
	$(call build,$(BUILD),-DGPUNAMES_EXAMPLES=ON)
	$(BUILD)/bin/gpunames run -- $(BUILD)/examples/demo

node_modules: package-lock.json
	@scripts/dependencies test
	npm ci && touch $@

test: node_modules
	@scripts/dependencies build demo test
	$(call build,$(BUILD),$(FOR_TESTS))
	$(CTEST) $(BUILD)

lint: node_modules
	@scripts/dependencies build demo test lint
	$(call build,$(BUILD),$(FOR_TESTS))
	scripts/lint $(BUILD)

fuzz:
	@scripts/dependencies build test
	cmake -S . -B $(BUILD)-fuzz -DCMAKE_C_COMPILER=clang -DGPUNAMES_WERROR=ON \
	    -DGPUNAMES_SANITIZE=fuzzer-no-link,address,undefined
	cmake --build $(BUILD)-fuzz --parallel $(JOBS) --target fuzzers
	python3 -B tests/fuzz/run.py $(BUILD)-fuzz $(FUZZ_SECONDS)

# All that CI runs.
check: test lint fuzz
	$(call build,$(BUILD)-address,$(FOR_TESTS) -DGPUNAMES_SANITIZE=address$(comma)undefined)
	$(CTEST) $(BUILD)-address --label-regex address
	$(call build,$(BUILD)-thread,$(FOR_TESTS) -DGPUNAMES_SANITIZE=thread)
	$(CTEST) $(BUILD)-thread --label-regex thread

bench: node_modules
	@scripts/dependencies build demo test bench
	$(call build,$(BUILD),$(FOR_TESTS))
	python3 -B bench/run.py $(BUILD)

package: all
	@scripts/dependencies package
	cmake -B $(BUILD) && cd $(BUILD) && cpack

install: all
	cmake --install $(BUILD) --prefix "$(prefix)"

clean:
	rm -rf $(BUILD) $(BUILD)-address $(BUILD)-thread $(BUILD)-fuzz

comma := ,
