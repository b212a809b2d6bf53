# Builds build/micropython.elf. SDIST is the unpacked archive that sdist.txt names.
# PROCESSOR is the folder with the code for one processor: cortex-m7 or xtensa.
include $(SDIST)/py/mkenv.mk
include $(TOP)/py/py.mk
CFLAGS += -I. -I$(PROCESSOR) -I$(TOP) -I$(BUILD)
CFLAGS += -std=gnu99 -Wall -Os -DNDEBUG -fsingle-precision-constant -ffunction-sections -fdata-sections
SRC_QSTR += main.c
OBJ = $(PY_CORE_O) $(BUILD)/main.o $(BUILD)/$(PROCESSOR)/cpu.o
all: $(BUILD)/micropython.elf
include $(PROCESSOR)/cpu.mk
include $(TOP)/py/mkrules.mk
