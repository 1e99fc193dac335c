/* Runs an Uno's firmware in simavr.
 * Standard input has a line for each change on the pins: microsecond, millivolts on A0, D10, D11.
 * Standard output gets a line for each byte that the UART sends: "uart", microsecond, byte.
 */

#include <stdio.h>

#include <simavr/avr_adc.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

#define CYCLES_PER_US 16

static void on_byte(avr_irq_t *irq, uint32_t byte, void *avr)
{
    printf("uart %llu %u\n", (unsigned long long)((avr_t *)avr)->cycle / CYCLES_PER_US, byte);
}

int main(int argc, char **argv)
{
    elf_firmware_t firmware = {0};
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    uint32_t uart_flags = 0;
    unsigned long long at_us;
    unsigned millivolts, d10, d11;

    if (argc != 2 || elf_read_firmware(argv[1], &firmware))
        return 2;
    avr_init(avr);
    avr_load_firmware(avr, &firmware);
    avr->frequency = CYCLES_PER_US * 1000000;
    avr->vcc = avr->avcc = 5000;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &uart_flags);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_byte, avr);

    while (scanf("%llu %u %u %u", &at_us, &millivolts, &d10, &d11) == 4) {
        while (avr->cycle < at_us * CYCLES_PER_US)
            if (avr_run(avr) != cpu_Running)
                return 1;
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0), millivolts);
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), 2), d10);
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), 3), d11);
    }
    return 0;
}
