#version 450
// Many waves, written out one by one, so that this takes a driver a while to compile.
layout(location = 0) out vec4 colour;

#define WAVE(n) p += sin(p.yx * (1.0 + 0.01 * (n)) + float(n)) / (2.0 + (n));
#define WAVES_4(n) WAVE(n) WAVE(n + 1) WAVE(n + 2) WAVE(n + 3)
#define WAVES_16(n) WAVES_4(n) WAVES_4(n + 4) WAVES_4(n + 8) WAVES_4(n + 12)
#define WAVES_64(n) WAVES_16(n) WAVES_16(n + 16) WAVES_16(n + 32) WAVES_16(n + 48)
#define WAVES_256(n) WAVES_64(n) WAVES_64(n + 64) WAVES_64(n + 128) WAVES_64(n + 192)

void main() {
    vec2 p = gl_FragCoord.xy * 0.05;
    WAVES_256(0) WAVES_256(256)
    colour = vec4(0.1, 0.4 + 0.1 * sin(p.x), 0.7 + 0.1 * cos(p.y), 1.0);
}
