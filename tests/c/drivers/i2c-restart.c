/* Closes an unanswered I2C start with a stop, and begins the whole transfer again, five times. */
#include "mini.h"

int main(void) {
    uint8_t start[3] = {0x40, 0, 0x50}, close[3] = {0x00, 0, 0x50}, r[17];
    power(NULL, "field.aux-silent");
    for (int i = 0; i < 5; i++)
        linksim_aux(s, start, 3, r, 17), linksim_aux(s, close, 3, r, 17);
    return end();
}
