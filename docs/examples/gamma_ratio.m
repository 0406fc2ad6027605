% betabench verify --command "octave-cli gamma_ratio.m"
[a, b, n, seed] = num2cell(str2double(argv()(end - 3:end))){:};
randg("state", seed);
x = randg(a, n, 1);
printf("%.17g\n", x ./ (x + randg(b, n, 1)));
