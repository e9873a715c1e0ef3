// Vectors in double precision, and the scalar helpers that go with them.
#pragma once

#include <math.h>

enum { X, Y, Z, AXES };

typedef union {
    struct {
        double x, y, z;
    };
    double at[AXES];
} Vec3;

static inline double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

static inline double square(double value) {
    return value * value;
}

static inline double clamp(double value, double low, double high) {
    return fmin(fmax(value, low), high);
}

// The same angle, within half a turn of zero.
static inline double wrap_angle(double angle) {
    return remainder(angle, 2 * M_PI);
}

static inline Vec3 vec3(double x, double y, double z) {
    return (Vec3){.at = {x, y, z}};
}

static inline Vec3 vec3_add(Vec3 a, Vec3 b) {
    return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline Vec3 vec3_sub(Vec3 a, Vec3 b) {
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline Vec3 vec3_scale(Vec3 a, double factor) {
    return vec3(a.x * factor, a.y * factor, a.z * factor);
}

// a + factor * b
static inline Vec3 vec3_along(Vec3 a, Vec3 b, double factor) {
    return vec3_add(a, vec3_scale(b, factor));
}

static inline double vec3_dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b) {
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double vec3_length(Vec3 a) {
    return sqrt(vec3_dot(a, a));
}

// The unit vector along `a`, or zero if `a` is zero.
static inline Vec3 vec3_unit(Vec3 a) {
    const double length = vec3_length(a);
    return length > 0 ? vec3_scale(a, 1 / length) : a;
}

static inline Vec3 vec3_horizontal(Vec3 a) {
    return vec3(a.x, a.y, 0);
}
