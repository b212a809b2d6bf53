// The part of the port that both processors share: it runs one script, with the PC's files and console.
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "py/builtin.h"
#include "py/compile.h"
#include "py/gc.h"
#include "py/mperrno.h"
#include "py/mphal.h"
#include "py/runtime.h"
#include "py/stream.h"
#include "cpu.h"

#define STACK_BYTES (16 * 1024)
#define INSTRUCTIONS_PER_US 400 // nominal: it only scales time.ticks_us and time.ticks_ms

#define FUN0(name, expr) static mp_obj_t name(void) { return expr; } static MP_DEFINE_CONST_FUN_OBJ_0(name##_obj, name)
#define TICKS(x) MP_OBJ_NEW_SMALL_INT((x) & 0x3fffffff)
FUN0(t_cpu, TICKS(cpu_instructions()));
FUN0(t_us, TICKS(cpu_instructions() / INSTRUCTIONS_PER_US));
FUN0(t_ms, TICKS(cpu_instructions() / (INSTRUCTIONS_PER_US * 1000)));
static mp_obj_t t_diff(mp_obj_t a, mp_obj_t b) {
    return MP_OBJ_NEW_SMALL_INT((int32_t)((uint32_t)(mp_obj_get_int(a) - mp_obj_get_int(b)) << 2) >> 2);
}
static MP_DEFINE_CONST_FUN_OBJ_2(t_diff_obj, t_diff);

// rig.signed_view(buffer): read-only and signed, as an ESP32's frames are. Python cannot make one.
static mp_obj_t signed_view(mp_obj_t buffer) {
    mp_buffer_info_t info;
    mp_get_buffer_raise(buffer, &info, MP_BUFFER_READ);
    return mp_obj_new_memoryview('b', info.len, info.buf);
}
static MP_DEFINE_CONST_FUN_OBJ_1(signed_view_obj, signed_view);

static const mp_rom_map_elem_t rig_tab[] = {
    { MP_ROM_QSTR(MP_QSTR_signed_view), MP_ROM_PTR(&signed_view_obj) },
};
static const mp_rom_map_elem_t time_tab[] = {
    { MP_ROM_QSTR(MP_QSTR_ticks_cpu), MP_ROM_PTR(&t_cpu_obj) },
    { MP_ROM_QSTR(MP_QSTR_ticks_us), MP_ROM_PTR(&t_us_obj) },
    { MP_ROM_QSTR(MP_QSTR_ticks_ms), MP_ROM_PTR(&t_ms_obj) },
    { MP_ROM_QSTR(MP_QSTR_ticks_diff), MP_ROM_PTR(&t_diff_obj) },
};
static MP_DEFINE_CONST_DICT(rig_dict, rig_tab);
static MP_DEFINE_CONST_DICT(time_dict, time_tab);
const mp_obj_module_t rig_module = { { &mp_type_module }, (mp_obj_dict_t *)&rig_dict };
const mp_obj_module_t time_module = { { &mp_type_module }, (mp_obj_dict_t *)&time_dict };
MP_REGISTER_MODULE(MP_QSTR_rig, rig_module);
MP_REGISTER_MODULE(MP_QSTR_time, time_module);

// open(): read-only, binary.
typedef struct { mp_obj_base_t base; int fd; } file_t;
static mp_uint_t file_read(mp_obj_t o, void *buf, mp_uint_t n, int *err) {
    int r = read(((file_t *)o)->fd, buf, n);
    *err = r < 0 ? MP_EIO : 0;
    return r;
}
static mp_uint_t file_ioctl(mp_obj_t o, mp_uint_t req, uintptr_t arg, int *err) {
    if (req != MP_STREAM_CLOSE) {
        *err = MP_EINVAL;
        return MP_STREAM_ERROR;
    }
    close(((file_t *)o)->fd);
    ((file_t *)o)->fd = -1;
    return 0;
}
static const mp_stream_p_t file_p = { .read = file_read, .ioctl = file_ioctl };
static const mp_rom_map_elem_t file_tab[] = {
    { MP_ROM_QSTR(MP_QSTR_read), MP_ROM_PTR(&mp_stream_read_obj) },
    { MP_ROM_QSTR(MP_QSTR_readinto), MP_ROM_PTR(&mp_stream_readinto_obj) },
    { MP_ROM_QSTR(MP_QSTR_readline), MP_ROM_PTR(&mp_stream_unbuffered_readline_obj) },
    { MP_ROM_QSTR(MP_QSTR_close), MP_ROM_PTR(&mp_stream_close_obj) },
    { MP_ROM_QSTR(MP_QSTR___enter__), MP_ROM_PTR(&mp_identity_obj) },
    { MP_ROM_QSTR(MP_QSTR___exit__), MP_ROM_PTR(&mp_stream___exit___obj) },
};
static MP_DEFINE_CONST_DICT(file_dict, file_tab);
static MP_DEFINE_CONST_OBJ_TYPE(file_type, MP_QSTR_FileIO, MP_TYPE_FLAG_NONE, protocol, &file_p, locals_dict, &file_dict);
mp_obj_t mp_builtin_open(size_t n, const mp_obj_t *args, mp_map_t *kw) {
    if (n != 2 || strcmp(mp_obj_str_get_str(args[1]), "rb")) {
        mp_raise_ValueError(MP_ERROR_TEXT("only open(path, 'rb')"));
    }
    file_t *f = mp_obj_malloc(file_t, &file_type);
    if ((f->fd = open(mp_obj_str_get_str(args[0]), O_RDONLY)) < 0) {
        mp_raise_OSError(MP_ENOENT);
    }
    return f;
}
MP_DEFINE_CONST_FUN_OBJ_KW(mp_builtin_open_obj, 1, mp_builtin_open);

static bool opens(const char *path) {
    int fd = open(path, O_RDONLY);
    return fd >= 0 && close(fd) == 0;
}
mp_import_stat_t mp_import_stat(const char *path) {
    char dir[strlen(path) + 3];
    strcat(strcpy(dir, path), "/.");
    return opens(dir) ? MP_IMPORT_STAT_DIR : opens(path) ? MP_IMPORT_STAT_FILE : MP_IMPORT_STAT_NO_EXIST;
}
mp_uint_t mp_hal_stdout_tx_strn(const char *s, size_t n) { return write(1, s, n); }
void mp_hal_stdout_tx_strn_cooked(const char *s, size_t n) { write(1, s, n); }
void nlr_jump_fail(void *v) { _exit(EXIT_UNCAUGHT); }

int run_script(char *command_line) {
    int heap_bytes = atoi(command_line);
    char *script = strchr(command_line, ' ') + 1;
    mp_cstack_init_with_top(CPU_STACK_TOP, STACK_BYTES);
    gc_init(CPU_HEAP, CPU_HEAP + heap_bytes);
    mp_init();
    nlr_buf_t nlr;
    if (nlr_push(&nlr) == 0) {
        qstr name = qstr_from_str(script);
        mp_parse_tree_t tree = mp_parse(mp_lexer_new_from_file(name), MP_PARSE_FILE_INPUT);
        mp_call_function_0(mp_compile(&tree, name, false));
        return 0;
    }
    if (mp_obj_exception_match(nlr.ret_val, &mp_type_SystemExit)) {
        mp_obj_t v = mp_obj_exception_get_value(nlr.ret_val);
        return mp_obj_is_small_int(v) ? MP_OBJ_SMALL_INT_VALUE(v) : v != mp_const_none;
    }
    mp_obj_print_exception(&mp_plat_print, nlr.ret_val);
    return 1;
}
