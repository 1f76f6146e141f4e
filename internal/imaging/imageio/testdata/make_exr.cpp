// Writes the OpenEXR files in this folder with the reference library, so that the
// decoder is tested against it where only Go is installed. The picture is the
// ramps function of the tests.
//
//	c++ make_exr.cpp $(pkg-config --cflags --libs OpenEXR) -o make_exr && ./make_exr
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfOutputFile.h>
#include <ImfRgbaFile.h>
#include <ImfTiledRgbaFile.h>

using namespace Imf;

constexpr int width = 22, height = 38;
Rgba halves[height][width];
float floats[height][width][3];

Header header(Compression compression, LineOrder order) {
    Header h(width, height);
    h.compression() = compression;
    h.lineOrder() = order;
    return h;
}

void scanlines(const char *name, const Header &h, RgbaChannels channels) {
    RgbaOutputFile file(name, h, channels);
    file.setYCRounding(10, 10);
    file.setFrameBuffer(&halves[0][0], 1, width);
    file.writePixels(height);
}

void floatScanlines(const char *name, Header h) {
    FrameBuffer buffer;
    for (int c = 0; c < 3; c++) {
        const char channel[] = {"RGB"[c], 0};
        h.channels().insert(channel, Channel(FLOAT));
        buffer.insert(channel, Slice(FLOAT, (char *)&floats[0][0][c], sizeof floats[0][0], sizeof floats[0]));
    }
    OutputFile file(name, h);
    file.setFrameBuffer(buffer);
    file.writePixels(height);
}

// Tiles go into the file backwards, smallest level first.
void ripMap(const char *name, const Header &h) {
    TiledRgbaOutputFile file(name, h, WRITE_RGB, 16, 12, RIPMAP_LEVELS, ROUND_UP);
    file.setFrameBuffer(&halves[0][0], 1, width);
    for (int ly = file.numYLevels(); ly--;)
        for (int lx = file.numXLevels(); lx--;)
            for (int y = file.numYTiles(ly); y--;)
                for (int x = file.numXTiles(lx); x--;)
                    file.writeTile(x, y, lx, ly);
}

int main() {
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            float *p = floats[y][x];
            p[0] = 1 + x / 16.f, p[1] = 1 + y / 32.f, p[2] = 2 - (x + y) / 64.f;
            halves[y][x] = Rgba(p[0], p[1], p[2]);
        }
    scanlines("rle.exr", header(RLE_COMPRESSION, INCREASING_Y), WRITE_RGB);
    scanlines("piz-upwards.exr", header(PIZ_COMPRESSION, DECREASING_Y), WRITE_RGB);
    scanlines("chroma-piz.exr", header(PIZ_COMPRESSION, INCREASING_Y), WRITE_YC);
    scanlines("chroma-pxr24.exr", header(PXR24_COMPRESSION, INCREASING_Y), WRITE_YC);
    scanlines("chroma-zips.exr", header(ZIPS_COMPRESSION, INCREASING_Y), WRITE_YC);
    floatScanlines("piz-float.exr", header(PIZ_COMPRESSION, INCREASING_Y));
    floatScanlines("pxr24-float.exr", header(PXR24_COMPRESSION, INCREASING_Y));
    ripMap("zip-ripmap.exr", header(ZIP_COMPRESSION, RANDOM_Y));
}
