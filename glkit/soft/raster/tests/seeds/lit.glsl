//a
attribute vec4 position; attribute vec3 normal; attribute vec2 st;
struct Light { vec3 to; vec4 color; };
uniform Light lights[2]; uniform mat3 turn;
invariant varying lowp vec4 shade; varying vec2 uv;
void main() {
    shade = vec4(0.1);
    for (int i = 0; i < 2; ++i) shade += lights[i].color * max(dot(turn * normal, lights[i].to), 0.);
    uv = st; gl_PointSize = 4.0; gl_Position = position;
}
//--
#extension GL_OES_standard_derivatives : enable
precision mediump float;
uniform sampler2D map[2]; uniform samplerCube sky;
invariant varying lowp vec4 shade; varying vec2 uv;
void main() {
    if (fwidth(uv.x) > 9e3) discard;
    gl_FragData[0] = shade * texture2D(map[1], uv, 1.0) + textureCube(sky, gl_FragCoord.xyz) + gl_DepthRange.far;
}
