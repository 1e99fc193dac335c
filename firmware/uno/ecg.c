/* Samples an AD8232 at 500 Hz and sends the frames of docs/wire-formats.md at 22,000 baud.
 * OUTPUT goes to A0, LO+ to D10 and LO- to D11; D1 and the USB port transmit.
 *
 * Timer 1 starts each conversion, and the converter's interrupt fills one frame while the main loop
 * sends the other. A frame takes 40 ms to fill and 26 ms to send.
 */

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/wdt.h>
#include <stddef.h>
#include <stdint.h>
#include <util/crc16.h>

#define BAUD 22000
#include <util/setbaud.h>

#define FS_HZ 500
#define COUNTS_PER_10_MV 2251 /* gain 1100 into 10 bits over 5 V */
#define FRAME_SAMPLES 20
#define TEN_BITS_ONE_LEAD 0x90
#define TIMER_PRESCALER 8

/* An AVR is little-endian and pads nothing, so this is the layout on the wire. */
struct frame {
    uint8_t version, flags, layout, length;
    uint16_t fs_hz, counts_per_10_mv;
    uint32_t sequence;
    uint16_t samples[FRAME_SAMPLES];
};

static volatile struct frame frames[2];
static volatile uint8_t filling;

ISR(TIMER1_COMPA_vect)
{
    ADCSRA |= _BV(ADSC);
}

ISR(ADC_vect)
{
    static uint32_t sequence;
    static uint8_t taken, lead_off;
    volatile struct frame *frame = &frames[filling];

    frame->samples[taken] = ADC;
    lead_off |= (PINB >> PINB2) & 0x03;
    if (++taken < FRAME_SAMPLES)
        return;
    frame->flags = lead_off;
    frame->sequence = sequence;
    sequence += FRAME_SAMPLES;
    taken = lead_off = 0;
    filling ^= 1;
}

static void send_byte(uint8_t byte)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = byte;
}

static void send_frame(volatile struct frame *frame)
{
    const volatile uint8_t *bytes = (const volatile uint8_t *)frame;
    uint16_t crc = 0xFFFF;

    frame->version = 1;
    frame->layout = TEN_BITS_ONE_LEAD;
    frame->length = FRAME_SAMPLES;
    frame->fs_hz = FS_HZ;
    frame->counts_per_10_mv = COUNTS_PER_10_MV;
    send_byte(0xA5);
    send_byte(0x5A);
    for (size_t i = 0; i < sizeof *frame; i++) {
        crc = _crc_xmodem_update(crc, bytes[i]);
        send_byte(bytes[i]);
    }
    send_byte(crc & 0xFF);
    send_byte(crc >> 8);
}

static void set_up(void)
{
    wdt_enable(WDTO_250MS);

    UCSR0A = USE_2X ? _BV(U2X0) : 0;
    UBRR0H = UBRRH_VALUE;
    UBRR0L = UBRRL_VALUE;
    UCSR0B = _BV(TXEN0);

    ADMUX = _BV(REFS0); /* A0 against the 5 V supply */
    DIDR0 = _BV(ADC0D);
    ADCSRA = _BV(ADEN) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0); /* 125 kHz */

    TCCR1B = _BV(WGM12) | _BV(CS11); /* restart at OCR1A */
    OCR1A = F_CPU / TIMER_PRESCALER / FS_HZ - 1;
    TIFR1 = _BV(OCF1A);
    TIMSK1 = _BV(OCIE1A);
    sei();
}

int main(void)
{
    set_up();
    for (uint8_t next = 0;; next ^= 1) {
        while (filling == next) {
        }
        send_frame(&frames[next]);
        wdt_reset();
    }
}
