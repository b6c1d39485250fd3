/* PortAudio's WASAPI code includes these only under Microsoft's compiler. Their order matters. */
/* clang-format off */
#define COBJMACROS
#include <windows.h>
#include <mmreg.h>
#include <avrt.h>
#include <audioclient.h>
#include <endpointvolume.h>
#include <initguid.h>
#include <mmdeviceapi.h>
#include <functiondiscoverykeys_devpkey.h>
#include <devicetopology.h>
#undef INITGUID
