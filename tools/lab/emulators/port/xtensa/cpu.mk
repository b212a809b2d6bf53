CROSS_COMPILE = xtensa-lx106-elf-
CFLAGS += -mabi=windowed -mno-target-align -Wa,--abi-call0,xtensa/opcodes.s
# The ESP32 calls functions through register windows, but Debian's C libraries use the call0 convention.
# Each name that the windowed code leaves undefined is therefore sent through a bridge.
$(BUILD)/micropython.elf: $(OBJ) xtensa/startup.s xtensa/libgcc.s xtensa/link.ld
	$(AS) --no-target-align -o $(BUILD)/startup.o xtensa/opcodes.s xtensa/startup.s
	$(LD) -r --no-relax -o $(BUILD)/core.o $(BUILD)/startup.o $(OBJ)
	$(CROSS_COMPILE)nm -u $(BUILD)/core.o | awk '{ print $$2, "bridge_" $$2 }' >$(BUILD)/names
	$(OBJCOPY) -G reset -G errno --redefine-syms $(BUILD)/names $(BUILD)/core.o
	awk '{ print "bridge", $$1 }' $(BUILD)/names | $(AS) -o $(BUILD)/bridges.o xtensa/opcodes.s xtensa/libgcc.s -
	$(CC) -nostartfiles -T xtensa/link.ld -Wl,--gc-sections,--no-relax -o $@ $(BUILD)/core.o $(BUILD)/bridges.o -lm
