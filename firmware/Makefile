# Needs gputils for the PIC, and gcc-avr with avr-libc for the Uno.
BUILD ?= build

.PHONY: all pic uno
all: pic uno
pic: $(BUILD)/pic18f4550.hex
uno: $(BUILD)/uno.hex

$(BUILD)/pic18f4550.hex: pic18f4550/ecg.asm
	mkdir -p $(BUILD)
	gpasm -o $@ $<

$(BUILD)/uno.elf: uno/ecg.c
	mkdir -p $(BUILD)
	avr-gcc -mmcu=atmega328p -DF_CPU=16000000UL -std=gnu11 -Os -Wall -Wextra -Werror -o $@ $<

$(BUILD)/uno.hex: $(BUILD)/uno.elf
	avr-objcopy -O ihex -j .text -j .data $< $@
