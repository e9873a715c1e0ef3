// Each vertex has its place in two scenes. One that has crossed a periodic face does not glide.
const COMMON = `#version 300 es
uniform mat4 view;
uniform vec4 lens;
uniform float between, leap, pixels;
layout(location = 0) in vec3 place;
layout(location = 1) in vec3 laterPlace;
layout(location = 2) in vec4 colour;
out vec4 paint;
out vec3 seen;
vec4 project(vec3 at) {
    return vec4(at.xy * lens.xy, ((lens.z + lens.w) * at.z + 2.0 * lens.z * lens.w) / (lens.z - lens.w), -at.z);
}
void locate() {
    vec3 now = distance(place, laterPlace) < leap ? mix(place, laterPlace, between) : place;
    seen = (view * vec4(now, 1)).xyz;
    gl_Position = project(seen);
    paint = colour;
}`;

const FRAGMENT = `#version 300 es
precision highp float;
in vec4 paint;
in vec3 seen;
out vec4 result;`;

// A speck is a point, cut to an ellipse along its heading.
export const SPECKS = [`${COMMON}
layout(location = 3) in vec3 heading;
layout(location = 4) in float size;
uniform float leastSize;
out vec3 shape;
void main() {
    locate();
    vec2 way = (mat3(view) * heading).xy * vec2(1, -1);
    bool isRound = heading == vec3(0);
    shape = vec3(normalize(way + 1e-6) / (isRound ? 1.0 : max(length(way), 0.4)), isRound ? 1.0 : 3.2);
    gl_PointSize = clamp(size * lens.y * pixels / 2.0 / gl_Position.w, isRound ? 1.5 : leastSize, 60.0);
}`, `${FRAGMENT}
in vec3 shape;
void main() {
    vec2 at = 2.0 * gl_PointCoord - 1.0;
    vec2 own = vec2(dot(at, shape.xy), dot(at, normalize(vec2(-shape.y, shape.x))) * shape.z);
    if (dot(own, own) > 1.0) discard;
    result = vec4(paint.rgb * (0.85 + 0.15 * own.x), 1) * paint.a;
}`];

export const TRIANGLES = [`${COMMON}
void main() { locate(); }`, `${FRAGMENT}
uniform float lit;
void main() {
    vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
    float light = 0.45 + 0.65 * max(dot(normal, normalize(vec3(-0.35, 0.9, 1))), 0.0);
    result = vec4(paint.rgb * (lit > 0.5 ? light : 1.0), 1) * paint.a;
}`];
