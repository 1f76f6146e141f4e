// Package imageio reads the image files that scenes use as textures and skies,
// and writes linear pictures as OpenEXR and PFM.
//
// [Decode] gives the values as the file stores them, which is what a normal map
// or a mask needs. [Image.Linear] turns them into linear sRGB.
//
// # Formats
//
//   - PNG: grey, colour or palette, with or without alpha, 1 to 16 bits, interlaced or not.
//   - JPEG: baseline and progressive, 8 bits; grey, colour or CMYK; any sampling factors,
//     with or without restart markers and Huffman tables. Arithmetic coding is refused.
//   - TGA: raw or run-length coded; grey (with or without alpha), palette, or 15,
//     16, 24 or 32 bits; any origin. A colour image's alpha that is zero everywhere
//     counts as none. TGA has no signature, so the name must end in .tga.
//   - BMP: uncompressed, 1, 2, 4, 8, 24 or 32 bits. Run-length coding, 16 bits and
//     unusual bit fields are refused.
//   - TIFF: the first image; grey, palette, RGB or RGBA; 1, 8 or 16 bits; strips or
//     tiles; uncompressed, PackBits, LZW, Deflate or CCITT. Floats, separate planes,
//     grey with alpha, CMYK, JPEG compression, turned images and BigTIFF are refused.
//   - WebP: lossless and lossy, with or without alpha. Animations are refused.
//   - PFM: grey or colour, in either byte order. As in pbrt, values are multiplied
//     by the magnitude of the header's scale.
//   - Radiance HDR: RGBE or XYZE; flat or in either run-length coding; any
//     orientation. As in pbrt, EXPOSURE and PRIMARIES are not applied.
//   - OpenEXR: see below.
//
// Integer formats are taken to be sRGB: ICC profiles, gamma chunks and EXIF
// orientation are not applied. Subsampled chroma in JPEG and WebP is not smoothed.
//
// # OpenEXR
//
// Single-part files of scanlines or tiles are read, in any line order; of a mip
// or rip map, the full-resolution level. Samples may be half, float or uint (whose
// value is kept, not scaled), and the compression none, RLE, ZIPS, ZIP, PIZ, PXR24,
// DWAA or DWAB. B44 and HTJ2K compression, deep data and multi-part files are refused
// by name. As in pbrt, the image is the data window, wherever the display window is.
//
// The picture is the first of these that the file has, with A as its alpha; other
// channels, such as depth, are left out:
//
//   - a single channel of any name, as grey;
//   - R, G and B, in either letter case, of which a missing one is zero;
//   - Y with RY and BY, whose subsampled chroma is interpolated bilinearly;
//   - Y.
//
// If all channels are in layers and only one layer has colour, that layer is read.
// Chromaticities other than sRGB's give the matrix [Image].ToSRGB, which Linear
// applies. It keeps XYZ, with no adaptation of the white point, and colours
// outside sRGB get negative components.
//
// # Damage
//
// [Salvage] forgives what browsers do. In JPEG that is a missing end, a cut,
// stray bytes, lost restart markers and bad codes. In PNG it is a missing end, a
// cut, bad checksums, surplus pixels, and chunks that are misplaced, repeated or
// of the wrong length. What is lost continues the rows above it, or in a
// progressive or interlaced picture is blurred. Bytes after the end are no damage.
//
// # Limits and errors
//
// An image may be 65,536 pixels a side and 2²⁸ pixels (16,384 squared) in all, and
// an OpenEXR file may have 1,024 channels. Before memory is taken, the declared
// size is also checked against the most that the file's bytes could hold. The
// exception is WebP, in which a few bytes can hold a flat picture of any size.
//
// Every error from Decode wraps [ErrMalformed] or [ErrUnsupported]. No input makes it panic.
package imageio
