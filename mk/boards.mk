# The parts that `make firmware` tests. Each has the Rust target of its archive, the C compiler's
# flags for it, and the QEMU machine that stands in for it. docs/firmware.md has the same table.

ARM_TOOLS ?= arm-none-eabi-
RISCV_TOOLS ?= riscv64-unknown-elf-
BOARD := examples-c/firmware

# part NAME, RUST TARGET, COMPILER FLAGS, QEMU MACHINE
ALL_PARTS :=
define part
ALL_PARTS += $1
target.$1 := $(strip $2)
cpu.$1 := $(strip $3)
machine.$1 := $(strip $4)
endef

SOFT := -mthumb -mfloat-abi=soft
HARD := -mthumb -mfloat-abi=hard
MICROBIT := microbit -global nrf51-soc.flash-size=1048576 -global nrf51-soc.sram-size=262144
RV32IMAC := virt -bios none -cpu rv32,f=false,d=false
RV32IMC := $(RV32IMAC),a=false

$(eval $(call part,cortex-m0, thumbv6m-none-eabi, -mcpu=cortex-m0 $(SOFT), $(MICROBIT)))
$(eval $(call part,cortex-m3, thumbv7m-none-eabi, -mcpu=cortex-m3 $(SOFT), mps2-an385))
$(eval $(call part,cortex-m4-soft, thumbv7m-none-eabi, -mcpu=cortex-m4 $(SOFT), mps2-an386))
$(eval $(call part,cortex-m7-soft, thumbv7m-none-eabi, -mcpu=cortex-m7 $(SOFT), mps2-an500))
$(eval $(call part,cortex-m33-soft, thumbv7m-none-eabi, -mcpu=cortex-m33 $(SOFT), mps2-an505))
$(eval $(call part,cortex-m4-hard, thumbv7em-none-eabihf, -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 $(HARD), mps2-an386))
$(eval $(call part,cortex-m7-hard, thumbv7em-none-eabihf, -mcpu=cortex-m7 -mfpu=fpv5-d16 $(HARD), mps2-an500))
$(eval $(call part,cortex-m33-hard, thumbv8m.main-none-eabihf, -mcpu=cortex-m33 -mfpu=fpv5-sp-d16 $(HARD), mps2-an505))
$(eval $(call part,rv32imc, riscv32imc-unknown-none-elf, -march=rv32imc -mabi=ilp32, $(RV32IMC)))
$(eval $(call part,rv32imac, riscv32imc-unknown-none-elf, -march=rv32imac -mabi=ilp32, $(RV32IMAC)))

# The Cortex-M33 starts in its secure state, which sees memory at other addresses.
memory.mps2-an505 := -Wl,--defsym=flash_origin=0x10000000,--defsym=ram_origin=0x38000000

# Each of the rest takes a part.
is_riscv = $(filter riscv%,$(target.$1))
part_gcc = $(if $(is_riscv),$(RISCV_TOOLS),$(ARM_TOOLS))gcc
arm_runtime = --specs=rdimon.specs -nostartfiles \
    $(value memory.$(firstword $(machine.$1))) -T $(BOARD)/board.ld $(BOARD)/startup.c
riscv_runtime = --specs=picolibc.specs --oslib=semihost --crt0=semihost -T $(BOARD)/riscv.ld
firmware_cc = $(part_gcc) $(cpu.$1) $(if $(is_riscv),$(riscv_runtime),$(arm_runtime)) \
    -std=c99 $(STRICT) -Os -Wl,--gc-sections,--fatal-warnings
qemu = $(BOARD)/qemu.sh $(if $(is_riscv),riscv32,arm) -M $(machine.$1) -kernel

# A line for each: its name, its Rust target, its compiler and the flags.
.PHONY: parts
parts:
	@$(foreach part,$(ALL_PARTS),echo $(part) $(target.$(part)) $(call part_gcc,$(part)) $(cpu.$(part));)
