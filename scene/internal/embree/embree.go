//go:build embree

// Package embree holds the benchmark that races package bvh against Intel's
// Embree. It lies here to be within reach of the scene readers. It needs cgo and
// Debian's libembree-dev, and is built only with the tag "embree":
//
//	go test -tags embree -run '^$' -bench . -benchtime 5s ./scene/internal/embree
package embree

/*
#cgo CFLAGS: -O2
#cgo LDFLAGS: -lembree3
#include <embree3/rtcore.h>

typedef struct { float x, y, z; } Vec;
typedef struct { Vec origin, dir; } Ray;
typedef struct { float t, b1, b2; unsigned mesh, index; } Hit;

static void trace(RTCScene scene, const Ray *rays, Hit *hits, size_t n, float far) {
	struct RTCIntersectContext context;
	rtcInitIntersectContext(&context);
	for (size_t i = 0; i < n; i++) {
		Vec o = rays[i].origin, d = rays[i].dir;
		struct RTCRayHit query;
		query.ray = (struct RTCRay){
			.org_x = o.x, .org_y = o.y, .org_z = o.z,
			.dir_x = d.x, .dir_y = d.y, .dir_z = d.z, .tfar = far, .mask = ~0u,
		};
		query.hit.u = query.hit.v = 0;
		query.hit.geomID = query.hit.primID = RTC_INVALID_GEOMETRY_ID;
		rtcIntersect1(scene, &context, &query);
		hits[i] = (Hit){query.ray.tfar, query.hit.u, query.hit.v, query.hit.geomID, query.hit.primID};
	}
}
*/
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
)

// ray and hit are laid out as their namesakes in C.
type (
	ray struct{ origin, dir geom.Vec }
	hit struct {
		t, b1, b2   float32
		mesh, index uint32
	}
)

var miss = hit{t: geom.Far, mesh: ^uint32(0), index: ^uint32(0)}

// rival is an Embree scene with the default build quality, and without the
// "robust" flag, which would make it watertight and slower.
type rival struct{ scene C.RTCScene }

func newRival(meshes []bvh.Mesh) (rival, error) {
	device := C.rtcNewDevice(nil)
	if device == nil {
		return rival{}, fmt.Errorf("embree has no device: error %d", C.rtcGetDeviceError(nil))
	}
	defer C.rtcReleaseDevice(device)
	scene := C.rtcNewScene(device)
	for i, m := range meshes {
		g := C.rtcNewGeometry(device, C.RTC_GEOMETRY_TYPE_TRIANGLE)
		positions := C.rtcSetNewGeometryBuffer(g, C.RTC_BUFFER_TYPE_VERTEX, 0, C.RTC_FORMAT_FLOAT3, 12, C.size_t(len(m.Positions)))
		indices := C.rtcSetNewGeometryBuffer(g, C.RTC_BUFFER_TYPE_INDEX, 0, C.RTC_FORMAT_UINT3, 12, C.size_t(len(m.Indices)/3))
		copy(unsafe.Slice((*geom.Vec)(positions), len(m.Positions)), m.Positions)
		copy(unsafe.Slice((*uint32)(indices), len(m.Indices)), m.Indices)
		C.rtcCommitGeometry(g)
		C.rtcAttachGeometryByID(scene, g, C.uint(i))
		C.rtcReleaseGeometry(g)
	}
	C.rtcCommitScene(scene)
	if code := C.rtcGetDeviceError(device); code != C.RTC_ERROR_NONE {
		return rival{}, fmt.Errorf("embree cannot build the scene: error %d", code)
	}
	return rival{scene}, nil
}

// trace finds the nearest hit of each ray, in one call to C.
func (r rival) trace(rays []ray, hits []hit) {
	C.trace(r.scene, (*C.Ray)(unsafe.Pointer(&rays[0])), (*C.Hit)(unsafe.Pointer(&hits[0])), C.size_t(len(rays)), C.float(geom.Far))
}

func (r rival) release() { C.rtcReleaseScene(r.scene) }
