//b
#version 100
#define TWICE(x) ((x) + (x))
#define N 3
#pragma STDGL invariant(all)
#if defined(GL_ES) && (N << 2) % 5 == 2 || !__LINE__
attribute vec4 p; /* a comment */
#elif __VERSION__ / 0
#error never
#else
#endif
#line 40 2
void main() { gl_PointSize = float(TWICE(TWICE(N)) + __FILE__); gl_Position = p; }
//--
#ifndef GL_FRAGMENT_PRECISION_HIGH
#extension all : warn
#endif
#define EMPTY
#define PAIR(a, b) vec2(a, b) EMPTY
precision highp float;
const int n = int(sqrt(16.0)) + 017 - 0xf;
void main() { float a[n]; a[n - 1] = .5e0; gl_FragColor = vec4(PAIR(a[3], (1, 2)), gl_PointCoord + 1.); }
#undef EMPTY
