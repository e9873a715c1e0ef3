// Converts from OKLCh to sRGB, and defines the ramps and the categorical palette.
#include "draw/colour.h"

#include "base/maths/vec3.h"

// The sRGB transfer function.
static uint8_t encode(double linear) {
    const double light = clamp(linear, 0, 1);
    return (uint8_t)lround(
        255 * (light < 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
}

// The hue is in degrees. The matrices are those of Björn Ottosson's definition of OKLab (2020).
static Colour from_oklch(double lightness, double chroma, double hue) {
    const double a = chroma * cos(hue * M_PI / 180);
    const double b = chroma * sin(hue * M_PI / 180);
    const Vec3 cones = vec3(pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3),
                            pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3),
                            pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3));
    return (Colour){encode(vec3_dot(cones, vec3(4.0767416621, -3.3077115913, 0.2309699292))),
                    encode(vec3_dot(cones, vec3(-1.2684380046, 2.6097574011, -0.3413193965))),
                    encode(vec3_dot(cones, vec3(-0.0041960863, -0.7034186147, 1.7076147010))), 255};
}

Colour ramp_colour(Ramp ramp, double share) {
    // Lightness, chroma and hue, at each end.
    static const Vec3 ends[][2] = {[RAMP_BLUES] = {{{0.985, 0.015, 120}}, {{0.27, 0.12, 285}}},
                                   [RAMP_REDS] = {{{0.985, 0.015, 105}}, {{0.3, 0.12, -10}}},
                                   [RAMP_BLUE_YELLOW] = {{{0.62, 0.1, 240}}, {{0.92, 0.16, 95}}}};
    share = clamp(share, 0, 1);
    const Vec3 mix = vec3_along(ends[ramp][0], vec3_sub(ends[ramp][1], ends[ramp][0]), share);
    const double swell = ramp == RAMP_BLUE_YELLOW ? 0 : ramp == RAMP_REDS ? 0.11 : 0.05;
    return from_oklch(mix.x, mix.y + swell * sin(M_PI * share), mix.z);
}

Colour category_colour(int number) {
    return from_oklch(0.6, 0.14, 250 + 137.5 * number);
}

Colour colour_shaded(Colour colour, double factor) {
    return (Colour){(uint8_t)clamp(colour.red * factor, 0, 255),
                    (uint8_t)clamp(colour.green * factor, 0, 255),
                    (uint8_t)clamp(colour.blue * factor, 0, 255), colour.alpha};
}

Colour colour_faded(Colour colour, double opacity) {
    colour.alpha = (uint8_t)clamp(255 * opacity, 0, 255);
    return colour;
}
