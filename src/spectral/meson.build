kernel_flags = {'plain': [], 'vector128': []}
if host_machine.cpu_family() == 'x86_64'
  kernel_flags += {'avx2': ['-mavx2', '-mfma'], 'avx2_single': ['-mavx2', '-mfma'],
                   'avx512': ['-mavx512f', '-mavx512dq', '-mfma']}
endif
kernel_libs = []
foreach name, flags : kernel_flags
  kernel_libs += static_library('kernel_' + name, 'kernel' / name + '.c',
                                c_args: flags + ['-ffp-contract=fast'], kwargs: layer)
endforeach
spectral_lib = static_library('spectral', 'fft_plan.c', 'grid.c', 'kernel.c', 'panel.c', 'single.c',
                              link_whole: kernel_libs, dependencies: math, kwargs: layer)
