//d
#version 300 es
in vec4 p, c; out vec4 v;
void main() { v = c; int i = 0; while (bool more = i++ < 3) v.xy += v.yx; gl_PointSize = 6.0; gl_Position = p; }
//--
#version 300 es
precision highp float;
in vec4 v; out vec4 color;
const float k[] = float[](1.0, .5e1, 2.f); uint g = 0x7u;
float f(inout vec4 a, const in int n, out float[2] o);
float f(inout vec4 a, const in int n, out float[2] o) { if (n > 9) discard; o[n] = a.w; a.zx *= k[n]; return a[n]; }
void main() {
    vec4 c = v; float w[19], o[2];
    for (int i = 0; i < k.length(); i++) { w[int(c.x) + i] = f(c, i, o); if (c.y > 3.) break; }
    do { switch (g >> 1) { case 1u: continue; case 2u: c++; default: break; } } while (--g != 0u && true);
    color = c.x > w[1] ? c : vec4(modf(c.x, c.y), o[1], \
        w[g + 2u], 1);
}
