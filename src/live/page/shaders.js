// The GLSL shaders. A vertex is interpolated between its positions in two scenes, unless it has
// moved so far that it must have crossed a periodic face.
const COMMON = `#version 300 es
uniform mat4 view;
uniform vec4 projection;
uniform float blend, longestMove, pixels;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 laterPosition;
layout(location = 2) in vec4 colour;
out vec4 vertexColour;
out vec3 inView;
vec4 project(vec3 at) {
    float near = projection.z, far = projection.w;
    return vec4(at.xy * projection.xy, ((near + far) * at.z + 2.0 * near * far) / (near - far), -at.z);
}
void locate() {
    vec3 now = distance(position, laterPosition) < longestMove ? mix(position, laterPosition, blend) : position;
    inView = (view * vec4(now, 1)).xyz;
    gl_Position = project(inView);
    vertexColour = colour;
}`;

const FRAGMENT = `#version 300 es
precision highp float;
in vec4 vertexColour;
in vec3 inView;
out vec4 result;`;

// A particle is a point sprite, cut to an ellipse along its heading.
export const PARTICLE_SHADERS = [`${COMMON}
layout(location = 3) in vec3 heading;
layout(location = 4) in float size;
uniform float leastSize;
out vec3 shape;
void main() {
    locate();
    vec2 way = (mat3(view) * heading).xy * vec2(1, -1);
    bool isRound = heading == vec3(0);
    shape = vec3(normalize(way + 1e-6) / (isRound ? 1.0 : max(length(way), 0.4)), isRound ? 1.0 : 3.2);
    gl_PointSize = clamp(size * projection.y * pixels / 2.0 / gl_Position.w, isRound ? 1.5 : leastSize, 60.0);
}`, `${FRAGMENT}
in vec3 shape;
void main() {
    vec2 at = 2.0 * gl_PointCoord - 1.0;
    vec2 own = vec2(dot(at, shape.xy), dot(at, normalize(vec2(-shape.y, shape.x))) * shape.z);
    if (dot(own, own) > 1.0) discard;
    result = vec4(vertexColour.rgb * (0.85 + 0.15 * own.x), 1) * vertexColour.a;
}`];

export const MESH_SHADERS = [`${COMMON}
void main() { locate(); }`, `${FRAGMENT}
uniform float lit;
void main() {
    vec3 normal = normalize(cross(dFdx(inView), dFdy(inView)));
    float light = 0.45 + 0.65 * max(dot(normal, normalize(vec3(-0.35, 0.9, 1))), 0.0);
    result = vec4(vertexColour.rgb * (lit > 0.5 ? light : 1.0), 1) * vertexColour.a;
}`];
