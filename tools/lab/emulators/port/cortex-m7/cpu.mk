CROSS_COMPILE = arm-none-eabi-
CPU = -mthumb -mcpu=cortex-m7 -mfpu=fpv5-d16 -mfloat-abi=hard
CFLAGS += $(CPU)
OBJ += $(addprefix $(BUILD)/shared/runtime/,gchelper_native.o gchelper_thumb2.o)
$(BUILD)/micropython.elf: $(OBJ) cortex-m7/link.ld
	$(CC) $(CPU) --specs=rdimon.specs -nostartfiles -T cortex-m7/link.ld -Wl,--gc-sections -o $@ $(OBJ) -lm
