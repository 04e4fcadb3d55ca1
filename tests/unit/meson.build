foreach name : ['cauchy', 'fundamental', 'hankel', 'patch', 'potential', 'waves']
  test(name, executable('test_' + name, 'test_' + name + '.c', dependencies: [internals, cmocka]),
       suite: 'unit', timeout: 300)
endforeach
