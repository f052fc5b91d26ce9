//c
#version 300 es
layout(location = 0) in vec4 p; in mat2x3 m;
struct S { vec2 p[2]; int n; };
layout(std140, row_major) uniform B { S s[2]; mat3x2 m; bool on; } b[2];
flat out ivec2 id; centroid out vec3 w[2]; out vec2 q;
void main() {
    id = ivec2(gl_VertexID, gl_InstanceID); q = b[1].s[id.x].p[id.y];
    w = vec3[](m[id.x], transpose(b[0].m)[id.x - 2]); gl_PointSize = 5.; gl_Position = p;
}
//--
#version 300 es
precision highp float;
flat in highp ivec2 id; centroid in vec3 w[2]; in vec2 q;
layout(location = 0) out uvec4 color; layout(location = 1) out vec2 more[2];
void main() {
    color = uvec4(id, w[id.x].zx) + packUnorm2x16(q) % 7u + 1u;
    more[1] = vec2(inverse(mat2(w[0], 1))[1]); gl_FragDepth = w[1][id.x];
}
