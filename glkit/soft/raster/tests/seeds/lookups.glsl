//e
#version 300 es
in vec4 p, c; out vec4 v; uniform lowp sampler3D t;
void main() { v = c + textureLod(t, c.xyz, c.w); gl_PointSize = 7.0; gl_Position = p; }
//--
#version 300 es
precision lowp float;
in vec4 v; out vec4 color;
struct M { sampler2D a; vec2 scale; }; uniform M m;
uniform lowp isampler2DArray i; uniform lowp sampler2DShadow s; uniform samplerCube q;
vec4 get(M m, vec2 at) { return textureProjOffset(m.a, vec3(at * m.scale, v.z), ivec2(-8, 7)); }
void main() {
    color = get(m, v.xy) + vec4(texelFetch(i, ivec3(v * 9.), int(v.w))) + texture(s, v.xyz, 2.) + 1.
        + textureGrad(q, v.zyx, dFdx(v.xyz), v.www) / vec4(textureSize(q, 1), 1, 1);
}
